/** The replies that several routes give. */
import type { ExplainOptions, WriteResult } from '../../index.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { acceptsJson, JSON_TYPE, TEXT_TYPE } from '../media.ts';
import type { Parameters } from '../parameters.ts';

export function jsonReply(content: object, status = 200): Reply {
  return { status, type: JSON_TYPE, body: `${JSON.stringify(content)}\n` };
}

/** The counts of a write, for a client that asks for JSON. */
export function writeReply(exchange: Exchange, result: WriteResult, isCreated = false): Reply {
  if (acceptsJson(exchange.header('accept'))) return jsonReply(result, isCreated ? 201 : 200);
  return { status: isCreated ? 201 : 204 };
}

/** The plan that the parameter `explain` asks for. */
export async function planReply(
  { store }: Exchange,
  parameters: Parameters,
  text: string,
  options: ExplainOptions,
): Promise<Reply & { readonly body: string }> {
  const analyze = parameters.choice('explain', ['plan', 'analyze']) === 'analyze';
  return { type: TEXT_TYPE, body: `${await store.explain(text, { ...options, analyze })}\n` };
}
