// @ts-check
const fs = require("fs");
const path = require("path");
const validator = require("gltf-validator");

/** The errors that Khronos's validator finds. @param {string} file @returns {Promise<{code: string, pointer?: string}[]>} */
async function errorsIn(file) {
  const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), {
    externalResourceFunction: async (/** @type {string} */ uri) =>
      new Uint8Array(fs.readFileSync(path.join(path.dirname(file), decodeURIComponent(uri)))),
  });
  return report.issues.messages.filter((/** @type {{severity: number}} */ message) => message.severity === 0);
}

module.exports = { errorsIn };
