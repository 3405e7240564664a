// A real Slurm of two nodes on this machine, with a folder, ports and a munge key of its own. It needs no root.

import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ENVIRONMENT } from '../support/run.js';

const PATH = [process.env.PATH, '/usr/sbin', '/usr/local/sbin'].join(delimiter);
const PROGRAMS = ['munged', 'slurmctld', 'slurmd', 'sbatch', 'squeue', 'scancel', 'scontrol', 'sinfo'];
const NODES = ['n1', 'n2'];
const GIVE_UP_MS = 60_000;
export const MAX_ARRAY_SIZE = 4;

export const hasSlurm =
  process.platform === 'linux' &&
  PROGRAMS.every((name) => PATH.split(delimiter).some((folder) => existsSync(join(folder, name))));

export async function until(what, condition) {
  for (const start = Date.now(); !condition(); await sleep(100))
    if (Date.now() - start > GIVE_UP_MS) throw new Error(`waited in vain until ${what}`);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * A task stands still at its start while its node is held. And Slurm's least limit is a minute, so in the partition
 * `brief` a task is told that its end is near, in the way of later Slurms.
 */
const taskProlog = (folder) => `#!/bin/sh
while [ -e "${folder}/$SLURMD_NODENAME.held" ]; do sleep 0.1; done
[ "$SLURM_JOB_PARTITION" != brief ] || echo "export SLURM_JOB_END_TIME=$(($(date +%s) + 11))"
`;

const configuration = (folder, [controller, ...ports]) => `
ClusterName=interlock
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controller}
SlurmUser=${userInfo().username}
SlurmdUser=${userInfo().username}
AuthInfo=socket=${folder}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/%n
SlurmctldPidFile=${folder}/controller.pid
SlurmdPidFile=${folder}/%n.pid
SlurmctldLogFile=${folder}/controller.log
SlurmdLogFile=${folder}/%n.log
TaskProlog=${folder}/prolog.sh
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=400
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
ReturnToService=2
KillWait=1
MaxArraySize=${MAX_ARRAY_SIZE}
${NODES.map((name, i) => `NodeName=${name} NodeHostname=localhost NodeAddr=127.0.0.1 Port=${ports[i]} CPUs=2 RealMemory=2000`).join('\n')}
PartitionName=main Nodes=ALL Default=YES
PartitionName=brief Nodes=ALL
PartitionName=urgent Nodes=ALL PriorityTier=2
`;

function environmentOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/environ`, 'latin1').split('\0');
  } catch {
    return [];
  }
}

function kill(pid) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** Slurm's helpers leave their parent and its group, so what a cluster has started is known by its environment. */
const processesWith = (...settings) =>
  readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid && settings.every((setting) => environmentOf(pid).includes(setting)));

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'interlock-slurm-'));
  const file = join(folder, 'slurm.conf');
  const inherited = Object.entries(ENVIRONMENT).filter(
    ([name]) => !/^(?:SLURM|SBATCH|SQUEUE|SCANCEL|SINFO)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), PATH, SLURM_CONF: file };
  const run = (program, ...args) => execFileSync(program, args, { env, cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const daemon = (program, args, more) =>
    spawn(program, args, { env: { ...env, ...more }, cwd: folder, stdio: 'ignore' });
  const startNode = (name) => daemon('slurmd', ['-D', '-N', name], { SLURMD_NODENAME: name });
  const isIdle = () => run('sinfo', '-h', '-N', '-p', 'main', '-o', '%t') === 'idle\n'.repeat(NODES.length);
  const own = (...settings) => processesWith(`SLURM_CONF=${file}`, ...settings);

  function stop() {
    for (let pids = own(); pids.length > 0; pids = own()) pids.forEach(kill);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  process.on('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

  for (const name of ['state', ...NODES]) mkdirSync(join(folder, name));
  writeFileSync(file, configuration(folder, await freePorts(1 + NODES.length)));
  writeFileSync(join(folder, 'prolog.sh'), taskProlog(folder), { mode: 0o755 });
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  const paths = ['key', 'pid', 'log', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
  // Without --force it wants a folder that every user can enter.
  daemon('munged', ['--foreground', '--force', `--socket=${folder}/munge.socket`, ...paths]);
  await until('munge is up', () => existsSync(join(folder, 'munge.socket')));
  daemon('slurmctld', ['-D']);
  await until('the controller is up', () => existsSync(join(folder, 'state', 'clustername')));
  NODES.forEach(startNode);
  await until('the nodes are idle', isIdle);

  return {
    env,
    run,
    stop,
    kill,
    hold: (node) => writeFileSync(join(folder, `${node}.held`), ''),
    letGo: (node) => rmSync(join(folder, `${node}.held`)),
    /** Those that have not ended. */
    tasks: () =>
      run('squeue', '-h', '-r', '-o', '%i %T %N')
        .split('\n')
        .filter(Boolean)
        .map((line) => line.split(' '))
        .map(([id, state, node]) => ({ id, state, node })),
    /** The processes that run Interlock for a task. */
    processesOf(id) {
      const [job, task] = id.split('_');
      return own(`SLURM_ARRAY_JOB_ID=${job}`, `SLURM_ARRAY_TASK_ID=${task}`);
    },
    /** Kills all that runs on a node. The controller is told, since it would take minutes to find out. */
    killNode(name) {
      own(`SLURMD_NODENAME=${name}`).forEach(kill);
      run('scontrol', 'update', `NodeName=${name}`, 'State=DOWN', 'Reason=killed');
    },
    async reviveNode(name) {
      startNode(name);
      await until('the node is back', isIdle);
    },
  };
}
