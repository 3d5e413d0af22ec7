import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { globalSetup: "setup.js", testTimeout: 120_000, hookTimeout: 300_000, fileParallelism: false },
});
