// A PostgreSQL and an S3Proxy for several nodes, on loopback. It needs PostgreSQL's server programs and pg_config.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { delaying } from "./delay.js";
import { AWS, freePort, launch, partwise } from "./server.js";
import { ROOT, run } from "./tools.js";

async function startPostgres() {
  const programs = (await run(["pg_config", "--bindir"])).trim();
  // PostgreSQL refuses to run as root, and its own user may not be let into the project's folder.
  const user = process.getuid?.() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  const folder = mkdtempSync(join(tmpdir(), "partwise-bench"));
  chmodSync(folder, 0o777);
  const data = join(folder, "data");
  const port = await freePort();
  const control = [...user, join(programs, "pg_ctl"), "-D", data, "-l", join(folder, "log")];
  await run([...user, join(programs, "initdb"), "-U", "postgres", "-A", "trust", "-E", "UTF8", data], folder);
  await run([...control, "-o", `-p ${port} -h 127.0.0.1 -k ${folder}`, "start"], folder);
  process.on("exit", () => {
    spawnSync(control[0], [...control.slice(1), "-m", "immediate", "stop"], { cwd: folder });
    rmSync(folder, { recursive: true });
  });
  return { port, pid: readFileSync(join(data, "postmaster.pid"), "utf8").split("\n")[0] };
}

/**
 * The processor time that a process and its children have used.
 * @param {string} pid
 */
function cpuMillis(pid) {
  const family = [pid, ...readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ")];
  const ticks = family.flatMap((one) =>
    readFileSync(`/proc/${one}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 15),
  );
  return ticks.reduce((sum, count) => sum + 10 * Number(count), 0);
}

/** @param {string} folder */
async function startS3(folder) {
  await run(["./mvnw", "-q", "dependency:copy@s3proxy"], ROOT);
  const port = await freePort();
  const settings = join(folder, "s3proxy.conf");
  mkdirSync(join(folder, "buckets/files"), { recursive: true });
  writeFileSync(
    settings,
    `s3proxy.endpoint=http://127.0.0.1:${port}
     s3proxy.authorization=none
     jclouds.provider=filesystem
     jclouds.identity=unused
     jclouds.credential=unused
     jclouds.filesystem.basedir=${join(folder, "buckets")}`,
  );
  const jar = join(ROOT, "target/dependency/s3proxy.jar");
  const java = ["java", "-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
  return { port, server: await launch([...java, "-jar", jar, "--properties", settings], port, join(folder, "s3.log")) };
}

/**
 * Starts both, each behind a delaying proxy.
 * @param {string} folder
 */
export async function cluster(folder) {
  const [database, store] = await Promise.all([startPostgres(), startS3(folder)]);
  const postgres = await delaying(database.port);
  const s3 = await delaying(store.port);
  const shared = [
    `spring.datasource.url=jdbc:postgresql://127.0.0.1:${postgres.port}/postgres`,
    "spring.datasource.username=postgres",
    "partwise.s3.bucket=files",
    `partwise.s3.endpoint=http://127.0.0.1:${s3.port}`,
  ];
  return {
    settings: shared,
    postgres,
    s3,
    stop: store.server.stop,
    postgresMillis: () => cpuMillis(database.pid),

    /** @param {string} statement */
    sql: (statement) => run(["psql", `postgresql://postgres@127.0.0.1:${database.port}/`, "-Atc", statement]),

    /** @param {"blobs" | "unsettled"} prefix */
    countObjects(prefix) {
      const place = join(folder, "buckets/files", prefix);
      mkdirSync(place, { recursive: true });
      return readdirSync(place).length;
    },

    /**
     * @param {string} name
     * @param {{jvm?: string[], settings?: string[]}} [options]
     */
    node(name, { jvm = ["-Xmx256m"], settings = [] } = {}) {
      mkdirSync(join(folder, name), { recursive: true });
      return partwise(join(folder, name), {
        jvm: [...jvm, ...AWS],
        settings: [...shared, ...settings],
      });
    },
  };
}
