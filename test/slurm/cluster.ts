// A private one-node Slurm on loopback. It has no authentication, so it is fit for tests only.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { scratchFolder } from "../support/command.ts";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  await Promise.all(servers.map((server) => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve))));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return ports;
}

export async function startSlurm() {
  const folder = scratchFolder();
  const [host, { username }, [controllerPort, nodePort]] = [hostname().split(".")[0], userInfo(), await freePorts(2)];
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
  const settings = `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
MpiDefault=none
MaxArraySize=50
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
SlurmUser=${username}
SlurmdUser=${username}
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/controller.pid
SlurmdPidFile=${folder}/node.pid
NodeName=node NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
`;
  writeFileSync(join(folder, "slurm.conf"), settings);
  const env = { ...process.env, SLURM_CONF: join(folder, "slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
  const ask = (command, ...words) => spawnSync(command, words, { env, encoding: "utf8" }).stdout?.trim();
  expect(ask("slurmctld", "-V"), "Install slurmctld, slurmd and slurm-client.").toContain("slurm");
  const daemons = [
    spawn("slurmctld", ["-D"], { env, stdio: "ignore" }),
    spawn("slurmd", ["-D", "-N", "node"], { env, stdio: "ignore" }),
  ];
  onTestFinished(() => daemons.forEach((daemon) => daemon.kill("SIGKILL")));
  await expect.poll(() => ask("sinfo", "--noheader", "--format=%T"), { interval: 300 }).toBe("idle");
  return { env, ask };
}
