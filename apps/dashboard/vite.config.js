import { defineConfig } from 'vite';

const gateway = `http://127.0.0.1:${process.env.PORT ?? 8080}`;

export default defineConfig({
  // Relative addresses let a proxy serve the page under any path.
  base: './',
  logLevel: process.argv[1].endsWith('vite') ? 'info' : 'warn',
  cacheDir: '../../.cache/vite',
  worker: { format: 'es' },
  build: {
    outDir: '../../dist/page',
    emptyOutDir: true,
    reportCompressedSize: false,
    // One script, so that every page still opens once the connection is lost.
    chunkSizeWarningLimit: 2500,
    // "use client" means nothing without server rendering.
    rolldownOptions: { onLog: (level, log, next) => log.code === 'MODULE_LEVEL_DIRECTIVE' || next(level, log) },
    license: { fileName: 'assets/licences.md' },
  },
  server: { proxy: { '/api': gateway, '/page-settings': gateway } },
});
