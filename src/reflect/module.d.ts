// The package's `main` is CommonJS in a package of type "module", which Node cannot load, so its ES build is named.
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
