import type { Command } from 'commander';

/** What the batch script of `--cluster slurm` runs. It is not for people, so the help leaves it out. */
export function defineSlurmTask(program: Command): void {
  program
    .command('slurm-task', { hidden: true })
    .argument('<folder>')
    .argument('<task>')
    .action(async (folder: string, task: string) => (await import('./slurm/task.js')).runTask(folder, Number(task)));
}
