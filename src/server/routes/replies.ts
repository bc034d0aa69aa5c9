/** The replies that several routes give. */
import type { ExplainOptions, Reader } from '../../index.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { acceptsJson, JSON_TYPE, TEXT_TYPE } from '../media.ts';
import type { Parameters } from '../parameters.ts';

export function jsonReply(content: object, status = 200): Reply {
  return { status, type: JSON_TYPE, body: `${JSON.stringify(content)}\n` };
}

/** What a write did, for a client that asks for JSON. */
export function writeReply(exchange: Exchange, result: object, isCreated = false): Reply {
  if (acceptsJson(exchange.header('accept'))) return jsonReply(result, isCreated ? 201 : 200);
  return { status: isCreated ? 201 : 204 };
}

/** The plan that the parameter `explain` asks for. */
export async function planReply(
  reader: Reader,
  parameters: Parameters,
  text: string,
  options: ExplainOptions,
): Promise<Reply & { readonly body: string }> {
  const analyze = parameters.choice('explain', ['plan', 'analyze']) === 'analyze';
  return { type: TEXT_TYPE, body: `${await reader.explain(text, { ...options, analyze })}\n` };
}
