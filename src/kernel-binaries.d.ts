/** The build writes this module: each kernel's binary, in base64. */
declare module '#kernels' {
  export const KERNELS: Readonly<Record<string, string>>;
}
