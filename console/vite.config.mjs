import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** GraphiQL's fonts and CodeMirror's marks are `data:` URLs, which the content security policy refuses. */
const withoutDataUrls = {
  postcssPlugin: "without-data-urls",
  Declaration(declaration) {
    if (!/url\(["']?data:/.test(declaration.value)) return;
    (declaration.parent.name === "font-face" ? declaration.parent : declaration).remove();
  },
};

export default {
  base: "/console/",
  logLevel: "warn",
  resolve: {
    alias: { "@server": here("../src"), "react-style-singleton": here("src/graphql/no-inline-style.ts") },
  },
  css: { postcss: { plugins: [withoutDataUrls] } },
  build: {
    outDir: here("../dist/console"),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    cssCodeSplit: false,
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
    license: { fileName: "licenses.txt" },
    // React libraries mark their files with "use client", which means nothing in a bundle.
    rolldownOptions: { onwarn: (log, warn) => log.code === "MODULE_LEVEL_DIRECTIVE" || warn(log) },
  },
};
