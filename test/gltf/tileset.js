// @ts-check
// tileset.js WHITTLE MAKE_SURVEY SHARED: writes tilesets, checks their tiles with Khronos's validator and their index with the
// standard's schema, and flies into a survey in the example page, in Chromium. What it takes from SHARED is optional.
const assert = require("assert");
const { execFileSync } = require("child_process");
const fs = require("fs");
const os = require("os");
const path = require("path");
const { pathToFileURL } = require("url");
const Ajv = require("ajv/dist/2020");
const { chromium } = require("playwright-core");
const { serve } = require("../../examples/viewer/serve.js");
const { errorsIn } = require("./khronos.js");

const [whittle, makeSurvey, shared] = process.argv.slice(2);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "whittle-tileset-"));

/** Null without the schema's folder. @param {string} folder */
function schemaIn(folder) {
  if (!fs.existsSync(folder)) return console.log(`skipped ${folder}, which is absent`), null;
  const ajv = new Ajv({ strict: false, validateFormats: false });
  // The files refer to each other by their paths.
  for (const name of fs.readdirSync(folder, { recursive: true }).map(String).filter((name) => name.endsWith(".schema.json"))) {
    const file = path.resolve(folder, name);
    ajv.addSchema({ ...JSON.parse(fs.readFileSync(file, "utf8")), $id: pathToFileURL(file).href });
  }
  const fits = ajv.getSchema(pathToFileURL(path.resolve(folder, "tileset.schema.json")).href);
  assert(!fits({ asset: { version: "1.1" }, geometricError: 1, root: { geometricError: 0 } }), "the schema takes anything");
  return fits;
}
const fitsSchema = schemaIn(path.join(shared, "yardstick/3d-tiles-schema"));

/** Writes and checks one. @param {string} model @param {string[]} flags @returns {Promise<string>} Its folder. */
async function checkedTileset(model, flags) {
  const folder = path.join(scratch, "tileset");
  execFileSync(whittle, ["tileset", model, folder, ...flags], { stdio: "pipe" });
  const index = JSON.parse(fs.readFileSync(path.join(folder, "tileset.json"), "utf8"));
  if (fitsSchema) assert(fitsSchema(index), JSON.stringify(fitsSchema.errors));
  const tiles = [index.root];
  for (const tile of tiles) {
    assert.deepStrictEqual(await errorsIn(path.join(folder, tile.content.uri)), [], `${model} ${flags.join(" ")}: ${tile.content.uri}`);
    tiles.push(...tile.children ?? []);
  }
  console.log(`validated ${tiles.length} tiles of ${path.basename(model)} ${flags.join(" ")}`);
  return folder;
}

/** Runs in the page. It looks down on the survey from ever nearer, and checks every frame while tiles load. */
async function fly() {
  // @ts-ignore: a module of the page
  const { bounds, camera, controls, draw, failures, renderer, scene, tiles } = await import("/viewer.js");
  renderer.setAnimationLoop(null);
  scene.background.set(0xff00ff);
  const gapPixels = () => {
    const gl = renderer.getContext();
    const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels.filter((red, i) => i % 4 === 0 && red === 255 && pixels[i + 1] === 0 && pixels[i + 2] === 255).length;
  };
  const level = (/** @type {any} */ tile) => (tile.parent ? level(tile.parent) + 1 : 0);
  const settle = async (/** @type {() => void} */ onFrame) => {
    for (let calm = 0; calm < 4; calm = tiles.root && tiles.visibleTiles.size > 0 && tiles.loadProgress === 1 ? calm + 1 : 0) {
      if (failures.length > 0) throw new Error(failures[0]);
      await new Promise(requestAnimationFrame);
      draw();
      onFrame();
    }
  };
  await settle(() => {});
  const steps = [];
  const width = bounds.max.x - bounds.min.x;
  // The first steps keep the camera and lower the error, so that the rim of the survey is never in view.
  for (const [height, errorTarget] of [[0.5, 1000], [0.5, 4], [0.5, 2], [0.35, 2], [0.25, 1.5], [0.15, 0.5]]) {
    tiles.errorTarget = errorTarget;
    camera.position.set(0.1, 1, 0.2).multiplyScalar(height * width).add(controls.target);
    let gaps = 0;
    let mixed = false;
    await settle(() => {
      gaps += gapPixels();
      mixed ||= new Set([...tiles.visibleTiles].map(level)).size > 1;
    });
    const shown = [...tiles.visibleTiles];
    steps.push({ gaps, mixed, deepest: Math.max(...shown.map(level)), onlyLeaves: shown.every((tile) => tile.geometricError === 0) });
  }
  // To show that a gap would be seen.
  tiles.group.children.forEach((/** @type {any} */ model, /** @type {number} */ i) => (model.visible = i % 2 === 0));
  renderer.render(scene, camera);
  return { steps, gapsWithoutHalf: gapPixels() };
}

/** @param {import("playwright-core").Browser} browser @param {string} folder */
async function checkFlight(browser, folder) {
  const server = await serve(folder, 0);
  const page = await browser.newPage({ viewport: { width: 480, height: 400 } });
  await page.goto(server.address);
  const { steps, gapsWithoutHalf } = await page.evaluate(fly);
  await page.close();
  server.close();
  console.log(`flew in through levels ${steps.map((step) => step.deepest).join(", ")}`);
  assert.deepStrictEqual(steps.map((step) => step.gaps), steps.map(() => 0));
  assert(steps[0].deepest === 0 && steps.some((step) => step.mixed) && steps[steps.length - 1].onlyLeaves, JSON.stringify(steps));
  assert(gapsWithoutHalf > 0);
}

async function main() {
  const survey = path.join(scratch, "survey.glb");
  execFileSync(makeSurvey, ["20", "4", survey]);
  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
  for (const flags of [[], ["--compress", "meshopt", "--origin", "-33.9,151.2,20"], ["--compress", "draco", "--texture-format", "webp"]])
    await checkFlight(browser, await checkedTileset(survey, ["--tile-faces", "1500", ...flags]));
  await browser.close();
  for (const name of ["assets/survey_block.glb", "assets/ClearcoatWicker.glb", "assets/CesiumMilkTruck.glb", "models/color/ape.ply",
    "models/messy/beetle.obj", "models/cad/featuretype.STL"]) {
    if (fs.existsSync(path.join(shared, name)))
      await checkedTileset(path.join(shared, name), ["--tile-faces", name.includes("survey") ? "20000" : "1000"]);
  }
}

setTimeout(() => assert.fail("it took over ten minutes"), 600000);
main().then(() => 0, (error) => (console.error(error), 1)).then((status) => {
  fs.rmSync(scratch, { recursive: true });
  process.exit(status);
});
