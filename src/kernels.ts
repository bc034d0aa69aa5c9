/// <reference path="./kernel-binaries.d.ts" />
/** The WebAssembly that the build makes of `kernels/`. Each has a plain twin, for where it cannot run. */
type KernelName = 'nquads' | 'sha256' | 'vectors';

const modules = new Map<KernelName, Promise<WebAssembly.Module>>();

async function compile(name: KernelName): Promise<WebAssembly.Module> {
  const { KERNELS } = await import('#kernels');
  return WebAssembly.compile(Uint8Array.from(atob(KERNELS[name]), (character) => character.charCodeAt(0)));
}

/** A new instance's exports; `undefined` if the platform has no WebAssembly with SIMD, forbids it, or has no room for it. */
export async function startKernel<Exports>(
  name: KernelName,
  functions: WebAssembly.ModuleImports = {},
): Promise<Exports | undefined> {
  const module = modules.get(name) ?? compile(name);
  modules.set(name, module);
  try {
    const compiled = await module;
    return (await WebAssembly.instantiate(compiled, { [name]: functions })).exports as Exports;
  } catch {
    return undefined;
  }
}

/** A number that a kernel exports. */
export interface Constant {
  readonly value: number;
}
