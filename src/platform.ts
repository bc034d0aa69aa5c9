import { QuadratError } from './errors.ts';

interface NodeModules {
  'node:buffer': typeof import('node:buffer');
  'node:crypto': typeof import('node:crypto');
  'node:events': typeof import('node:events');
  'node:fs': typeof import('node:fs');
  'node:fs/promises': typeof import('node:fs/promises');
  'node:module': typeof import('node:module');
  'node:net': typeof import('node:net');
  'node:os': typeof import('node:os');
  'node:path': typeof import('node:path');
  'node:stream': typeof import('node:stream');
  'node:timers': typeof import('node:timers');
  'node:tls': typeof import('node:tls');
  'node:url': typeof import('node:url');
  'node:v8': typeof import('node:v8');
  'node:zlib': typeof import('node:zlib');
}

/** One of Node's own modules, or `undefined` in a browser. Bundlers do not see it as an import. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
}

/** As `nodeModule`, for a feature that cannot do without the module. */
export function requireNodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  const module = nodeModule(name);
  if (!module) throw new QuadratError('UNSUPPORTED', `This call needs ${name}, of Node 20.19 or newer.`);
  return module;
}

/** The exports of a CommonJS package from `import()`, which has them only as `default` once esbuild splits a bundle. */
export function commonJsExports<Module extends object>(module: Module): Module {
  return 'default' in module && Object.keys(module).length === 1 ? (module.default as Module) : module;
}

/**
 * In esbuild's ES modules, `require` is a stub that fails unless there is a global one. Packages such as `pg`, `n3`
 * and `yaml` need it for Node's own modules, some of them long after they load. Nowhere else does this do anything.
 */
function completeStubRequire(): void {
  const isStub = typeof require === 'function' && typeof require.cache === 'undefined';
  if (!isStub || typeof __filename === 'string' || 'require' in globalThis) return;
  const node = nodeModule('node:module');
  if (node) Object.assign(globalThis, { require: node.createRequire(import.meta.url) });
}

completeStubRequire();

/** The part of V8's limit that lasting objects cannot use. It differs between releases, and shows only as it fills. */
let youngHeapBytes = 48 * 1024 * 1024;

/** The bytes in use, garbage included, and those at which the runtime would end the process. Browsers do not tell. */
export function heapUse(): { used: number; room: number } | undefined {
  const v8 = nodeModule('node:v8');
  if (!v8) return undefined;
  // The young heap is three times the new space's capacity, which reads too high while that is crowded.
  const newSpace = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  if (newSpace && newSpace.space_used_size < newSpace.space_available_size)
    youngHeapBytes = Math.max(youngHeapBytes, 3 * (newSpace.space_used_size + newSpace.space_available_size));
  const heap = v8.getHeapStatistics();
  return { used: heap.used_heap_size, room: heap.heap_size_limit - youngHeapBytes };
}
