/** Runs outside programs that must agree with Quadrat. */
import { spawnSync } from 'node:child_process';
import type { TestContext } from 'vitest';

/** An outside program. */
export interface Peer {
  /** What to install, for the message when it is missing. */
  readonly name: string;
  /** The commands to try, in order: paths, or names on the `PATH`. */
  readonly commands: readonly string[];
  /** Arguments with which a usable command exits with 0. */
  readonly probe: readonly string[];
}

const TIMEOUT_MS = 60_000;

const found = new Map<Peer, string | undefined>();

/** The command that runs a peer. Without one the test is skipped, or fails if `REQUIRE_PEERS=1`. */
export function findPeer(context: Pick<TestContext, 'skip'>, peer: Peer): string {
  const works = (command: string): boolean =>
    spawnSync(command, peer.probe, { stdio: 'ignore', timeout: TIMEOUT_MS }).status === 0;
  if (!found.has(peer)) found.set(peer, peer.commands.find(works));
  const command = found.get(peer);
  if (command) return command;
  const message = `${peer.name} is not installed (tried ${peer.commands.join(', ')}).`;
  if (process.env.REQUIRE_PEERS === '1') throw new Error(message);
  return context.skip(message);
}

/** A Python that can import a module. The system's comes first, since distributions install into it. */
export function pythonWith(module: string): Peer {
  return {
    name: `Python with ${module}`,
    commands: ['/usr/bin/python3', 'python3'],
    probe: ['-c', `import ${module}`],
  };
}

/** The output of a command that must succeed. It blocks, so the command cannot talk to this process. */
export function runPeer(command: string, args: readonly string[], input: string | Uint8Array = ''): string {
  const options = { input, encoding: 'utf8', timeout: TIMEOUT_MS, maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  if (status !== 0) throw new Error(`${command} failed: ${stderr || error?.message}`);
  return stdout;
}
