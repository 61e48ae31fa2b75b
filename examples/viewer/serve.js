// @ts-check
// serve.js FOLDER [PORT]: serves this folder's page to this machine alone, with the tileset in FOLDER under /tileset/.
const fs = require("fs");
const http = require("http");
const path = require("path");

/** @type {Record<string, string>} */
const types = { ".html": "text/html", ".js": "text/javascript", ".json": "application/json", ".wasm": "application/wasm" };

/** @param {string} folder @param {number} port Zero for any that is free. @returns {Promise<{address: string, close: () => void}>} */
function serve(folder, port) {
  const server = http.createServer((request, response) => {
    // Parsing resolves any "..". Nothing is decoded, since no tile's name needs that.
    const name = new URL(request.url ?? "/", "http://localhost").pathname;
    const file = name.startsWith("/tileset/") ? path.join(folder, name.slice("/tileset/".length))
      : path.join(__dirname, name === "/" ? "index.html" : name);
    fs.readFile(file, (error, bytes) => {
      response.writeHead(error ? 404 : 200, { "Content-Type": types[path.extname(file)] ?? "application/octet-stream" });
      response.end(bytes);
    });
  });
  return new Promise((resolve, reject) => server.on("error", reject).listen(port, "127.0.0.1", () => resolve({
    address: `http://127.0.0.1:${/** @type {import("net").AddressInfo} */ (server.address()).port}/`,
    close: () => server.close(),
  })));
}
module.exports = { serve };

if (require.main === module) {
  const [folder = "", port = "8080"] = process.argv.slice(2);
  if (!fs.existsSync(path.join(folder, "tileset.json"))) {
    console.error(`usage: show FOLDER [PORT], where FOLDER holds a tileset.json; '${folder}' has none`);
    process.exit(2);
  }
  serve(folder, Number(port)).then(({ address }) => console.log(`Open ${address} in a browser. Ctrl-C stops the server.`),
    (error) => { console.error(error.message); process.exit(1); });
}
