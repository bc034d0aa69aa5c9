import { readFileSync } from 'node:fs';

function linuxStatus(field: string): number {
  return (
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) * 1024
  );
}

/** The most memory that this process has had resident, in bytes, threads and native code included. */
export function peakMemory(): number {
  // On Linux, maxRSS starts from the size of the parent process.
  return process.platform === 'linux' ? linuxStatus('VmHWM') : process.resourceUsage().maxRSS * 1024;
}

/** What is resident now. On Linux it leaves out mapped files, whose pages the system can drop at any time. */
export function unmappedMemory(): number {
  return process.platform === 'linux' ? linuxStatus('RssAnon') : process.memoryUsage.rss();
}
