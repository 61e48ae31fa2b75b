// Shows tileset/tileset.json with three.js and 3d-tiles-renderer.
import { TilesRenderer } from "3d-tiles-renderer/three";
import * as THREE from "three";
import { MapControls } from "three/addons/controls/MapControls.js";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { DRACOLoader } from "three/addons/loaders/DRACOLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const status = document.getElementById("status");
export const renderer = new THREE.WebGLRenderer();
document.body.append(renderer.domElement);
export const scene = new THREE.Scene();
scene.background = new THREE.Color(0xdde6ee);
const sun = new THREE.DirectionalLight(0xffffff, 1.8);
sun.position.set(1, 2, 0.6);
scene.add(sun, new THREE.AmbientLight(0xffffff, 1.6));
export const camera = new THREE.PerspectiveCamera(50);
export const controls = new MapControls(camera, renderer.domElement);
controls.zoomToCursor = true;

export const tiles = new TilesRenderer("tileset/tileset.json");
const draco = new DRACOLoader().setDecoderPath("node_modules/three/examples/jsm/libs/draco/gltf/");
tiles.manager.addHandler(/\.glb$/, new GLTFLoader(tiles.manager).setMeshoptDecoder(MeshoptDecoder).setDRACOLoader(draco));
// In pixels. Whittle's errors are upper bounds, so this is the most that any point is off.
tiles.errorTarget = 4;
tiles.setCamera(camera);
scene.add(tiles.group);

/** Around the model, in the scene's coordinates. */
export const bounds = new THREE.Box3();
export const failures = [];
tiles.addEventListener("load-error", ({ url, error }) => failures.push(`${url}: ${error.message}`));
tiles.addEventListener("load-root-tileset", () => {
  // Takes the model off the globe, and turns its z up to three.js's y.
  const upright = new THREE.Matrix4().makeRotationX(-Math.PI / 2);
  const placement = new THREE.Matrix4();
  if (tiles.root.transform) placement.fromArray(tiles.root.transform);
  tiles.group.applyMatrix4(upright.clone().multiply(placement.invert()));
  const box = tiles.root.boundingVolume.box;
  bounds.setFromCenterAndSize(new THREE.Vector3(...box), new THREE.Vector3(box[3], box[7], box[11]).multiplyScalar(2)).applyMatrix4(upright);
  bounds.getCenter(controls.target);
  camera.position.set(0.3, 0.45, 0.65).multiplyScalar(bounds.min.distanceTo(bounds.max)).add(controls.target);
});

export function draw() {
  const size = renderer.getSize(new THREE.Vector2());
  if (size.x !== innerWidth || size.y !== innerHeight) renderer.setSize(innerWidth, innerHeight);
  controls.update();
  const distance = controls.getDistance() || 1;
  const far = bounds.isEmpty() ? 10 : 2 * distance + bounds.min.distanceTo(bounds.max);
  Object.assign(camera, { aspect: innerWidth / innerHeight, near: distance / 100, far });
  camera.updateProjectionMatrix();
  camera.updateMatrixWorld();
  tiles.group.updateMatrixWorld(true);
  tiles.setResolutionFromRenderer(camera, renderer);
  tiles.update();
  renderer.render(scene, camera);
  status.textContent = failures[0] ?? `${tiles.visibleTiles.size} tiles, ${renderer.info.render.triangles.toLocaleString()} faces`;
}
renderer.setAnimationLoop(draw);
