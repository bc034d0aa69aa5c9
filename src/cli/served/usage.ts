/** Which commands and options go with a server's URL. The others are refused before anything is done. */
import type { Command } from 'commander';
import { QuadratError } from '../../errors.ts';
import { FILE_OPTIONS, SERVED_COMMANDS } from '../stores.ts';
import { isServerUrl, parseAddress } from './address.ts';

/** The arguments that name a place. */
const PLACES = ['store', 'target', 'in', 'out', 'file'];

function argumentProblem(command: Command, name: string): string | undefined {
  if (name === 'target') return "the target cannot be a server's URL. Give a folder or a postgres:// URL.";
  if (name !== 'store') return `<${name}> cannot be a URL. Give the path of a file on this machine.`;
  if (SERVED_COMMANDS.includes(command.name())) return undefined;
  const title = `${command.parent?.parent ? `${command.parent.name()} ` : ''}${command.name()}`;
  return `${title} does not take a server's URL. Give it the store's folder or postgres:// URL.`;
}

function optionProblem(command: Command): string | undefined {
  const given = command.options.filter(
    (option) => command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  const writesJsonLd = command.options.some(({ long }) => long === '--pretty');
  for (const { long, helpGroupHeading } of given) {
    if (writesJsonLd && (long === '--context' || long === '--fetch-from')) continue;
    if (long === '--salvage')
      return "--salvage reads the store's own files. Stop the server, and give it the folder.";
    // That of a query is also the encoding of its text.
    if (helpGroupHeading === FILE_OPTIONS && !(long === '--encoding' && command.name() === 'query'))
      return `${long} is for an RDF file in place of the store, not for a server's URL. Leave it out.`;
  }
  return undefined;
}

function addressProblem(location: string): string | undefined {
  try {
    return void parseAddress(location);
  } catch (error) {
    if (error instanceof QuadratError) return error.message;
    throw error;
  }
}

/** Ends the command as wrong usage if it has a server's URL that it cannot use. */
export function refuseUnfitUrls(command: Command): void {
  for (const [at, argument] of command.registeredArguments.entries()) {
    if (!PLACES.includes(argument.name())) continue;
    const url = [command.processedArgs[at]].flat().find(isServerUrl);
    if (url === undefined) continue;
    const problem =
      argumentProblem(command, argument.name()) ?? optionProblem(command) ?? addressProblem(url);
    if (problem) command.error(`error: ${problem}`);
  }
}
