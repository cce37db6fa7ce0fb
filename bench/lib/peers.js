// Starts the servers that Partwise is compared with.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, launch } from "./server.js";
import { ROOT, run } from "./tools.js";

const WEB_JARS =
  /^(spring-(aop|beans|context|core|expression|web|webmvc)-\d|spring-boot-(\d|autoconfigure|http-converter|jackson|servlet|tomcat|web-server|webmvc)|tomcat-embed|jackson|jakarta\.annotation|jspecify|commons-logging|micrometer-(commons|observation))/;

/** @param {string} folder uploads go to its "files" */
export async function multer(folder) {
  const port = await freePort();
  return launch(
    ["node", join(ROOT, "bench/peers/multer.js"), String(port), join(folder, "files")],
    port,
    join(folder, "server.log"),
  );
}

/**
 * Built against the same Spring and Tomcat as the jar.
 * @param {string} folder uploads go to its "files"
 */
export async function spring(folder) {
  const port = await freePort();
  await run(["jar", "xf", join(ROOT, "target/partwise.jar"), "BOOT-INF/lib"], folder);
  const lib = join(folder, "BOOT-INF/lib");
  const classpath = [
    folder,
    ...readdirSync(lib)
      .filter((jar) => WEB_JARS.test(jar))
      .map((jar) => join(lib, jar)),
  ].join(":");
  await run(["javac", "-cp", classpath, "-d", folder, join(ROOT, "bench/peers/Baseline.java")]);
  const files = join(folder, "files");
  mkdirSync(files);
  const settings = [
    "server.address=127.0.0.1",
    `server.port=${port}`,
    `folder=${files}`,
    `spring.servlet.multipart.location=${files}`,
    "spring.servlet.multipart.max-file-size=-1",
    "spring.servlet.multipart.max-request-size=-1",
    "server.tomcat.max-part-count=-1",
    "server.tomcat.max-parameter-count=-1",
  ];
  return launch(
    ["java", "-Xmx256m", "-cp", classpath, "baseline.Baseline", ...settings.map((flag) => `--${flag}`)],
    port,
    join(folder, "server.log"),
  );
}

/** @param {string} folder it is served */
export async function nginx(folder) {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((kind) => `${kind}_temp_path ${kind};`)
    .join(" ");
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {}
     http { ${temporary} sendfile on; tcp_nopush on; access_log off; server { listen 127.0.0.1:${port}; root ${folder}; } }`,
  );
  return launch(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"], port, join(folder, "server.log"));
}
