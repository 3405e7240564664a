import { type Command, Option } from 'commander';
import { requireWhole } from '../checks/options.js';
import { addExamples, number } from './flags.js';
import { print } from './output/console.js';

const DEFAULT_PORT = 8437;
const MAX_PORT = 65535;

async function runPlayground({ port, copy }: { port: number; copy?: string }): Promise<void> {
  requireWhole('the port', port, 0, MAX_PORT);
  const { copySite, serveSite } = await import('./output/site.js');
  if (copy !== undefined) {
    copySite(copy);
    print([`The playground is in ${copy}. Put that folder on any web server.`]);
    return;
  }
  const server = await serveSite(port);
  const ended = new Promise((resolve) => process.once('SIGINT', resolve));
  print([`The playground is at ${server.address}`, 'Only this computer can reach it. Ctrl-C ends it.']);
  await ended;
  server.close();
}

export function definePlayground(program: Command): void {
  const command = program
    .command('playground')
    .summary('edit and check programs in a browser')
    .description('Serve the playground, an editor with the checker in it, on this computer, or copy it for hosting.')
    .option('--port <number>', 'the port on localhost, or 0 for any that is free', number, DEFAULT_PORT)
    .addOption(new Option('--copy <folder>', 'write the static site to a folder instead').conflicts('port'))
    .action(runPlayground);
  addExamples(
    command,
    ['playground', 'then open the address that it prints'],
    ['playground --copy public/interlock', 'for the web server of a course'],
  );
}
