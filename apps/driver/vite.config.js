import { defineConfig } from 'vite';

/** One file cannot be half cached, and takes one round trip on a slow line. */
const oneFile = {
  name: 'one-file',
  // After the list of licences has been made from the script.
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      const take = (extension) => {
        const name = Object.keys(bundle).find((file) => file.endsWith(extension));
        const { code, source } = bundle[name];
        delete bundle[name];
        return code ?? source;
      };
      const page = bundle['index.html'];
      page.source = page.source
        .replace(/<link rel="stylesheet".*?>/, () => `<style>${take('.css')}</style>`)
        .replace(/<script type="module".*?>/, () => `<script type="module">${take('.js')}`);
    },
  },
};

export default defineConfig({
  base: './',
  logLevel: 'warn',
  cacheDir: '../../.cache/vite',
  plugins: [oneFile],
  build: {
    outDir: '../../dist/driver',
    emptyOutDir: true,
    // Drivers' phones are often old.
    target: ['chrome80', 'safari14', 'firefox78'],
    modulePreload: false,
    license: { fileName: 'licences.md' },
  },
});
