import { type DefaultGraph, formatValue, type Value } from '../../index.ts';

type Setting = string | number | boolean | Value | DefaultGraph | undefined;

export function settingAsText(setting: NonNullable<Setting>): string {
  if (typeof setting !== 'object') return String(setting);
  return setting.kind === 'default' ? 'default' : formatValue(setting);
}

/** Those that are given, with terms as the server reads them. */
export function parametersFrom(settings: Readonly<Record<string, Setting>>): URLSearchParams {
  return new URLSearchParams(
    Object.entries(settings).flatMap(([name, setting]) =>
      setting === undefined ? [] : [[name, settingAsText(setting)]],
    ),
  );
}
