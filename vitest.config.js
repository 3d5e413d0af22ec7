import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    // test/hosts is a package of its own, and test/shared needs the reference data.
    exclude: ["test/hosts/**", "test/shared/**"],
    testTimeout: 120_000,
  },
});
