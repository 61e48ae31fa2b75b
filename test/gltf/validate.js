// @ts-check
// validate.js WHITTLE FOLDER...: writes every model in the folders as glTF, converted and
// simplified, and fails if Khronos's validator finds an error in any result.
const { spawnSync } = require("child_process");
const fs = require("fs");
const os = require("os");
const path = require("path");
const { errorsIn } = require("./khronos.js");

/** @param {string} folder @returns {string[]} */
function modelsIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    return entry.isDirectory() ? modelsIn(name) : /\.(obj|off|ply|stl|gltf|glb)$/i.test(name) ? [name] : [];
  });
}

/** @param {string} program @param {string[]} folders @returns {Promise<boolean>} */
async function checkAll(program, folders) {
  const jobs = [["convert", "out.gltf"], ["simplify", "out.glb", "--ratio", "0.3"],
    ["lods", "out.glb", "--ratios", "0.2,0.1", "--single-file", "--effort", "fast", "--bake", "--texture-size", "512",
      "--compress", "meshopt"]];
  // These take longer, and differ from the others only on a scene.
  const sceneJobs = [["simplify", "out.glb", "--faces", "60", "--topology", "free", "--drop-hidden", "--compress", "draco"],
    ["convert", "out.glb", "--texture-format", "webp"]];
  let checked = 0;
  let failed = 0;
  for (const model of folders.flatMap(modelsIn)) {
    for (const [command, name, ...flags] of /\.glb$/i.test(model) ? [...jobs, ...sceneJobs] : jobs) {
      const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "whittle-gltf-"));
      const run = spawnSync(program, [command, model, path.join(scratch, name), ...flags], { encoding: "utf8" });
      const errors = run.status === 0 ? await errorsIn(path.join(scratch, name)) : /no faces|cannot be baked/.test(run.stderr) ? [] : [run.stderr];
      if (errors.length > 0) console.log(command, ...flags, model, errors.slice(0, 2));
      checked += run.status === 0 ? 1 : 0;
      failed += errors.length > 0 ? 1 : 0;
      fs.rmSync(scratch, { recursive: true });
    }
  }
  console.log(`validated ${checked} glTF files; ${failed} with errors`);
  return checked > 0 && failed === 0;
}

const [program, ...folders] = process.argv.slice(2);
for (const folder of folders.filter((name) => !fs.existsSync(name))) console.log(`skipped ${folder}, which is absent`);
checkAll(program, folders.filter((name) => fs.existsSync(name))).then((passed) => process.exit(passed ? 0 : 1));
