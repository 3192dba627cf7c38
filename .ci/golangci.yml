version: "2"
linters:
  default: standard
  enable: [errorlint, ineffassign, misspell, unconvert, unparam]
  settings:
    staticcheck:
      dot-import-whitelist: [example.com/cvnnlab/internal/testkit]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
