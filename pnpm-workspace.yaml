packages:
  - cli
  - libs/*
  - protos
  - services/*
  - test

ignoredBuiltDependencies:
  - "@bufbuild/buf"
  - esbuild
  - protobufjs
