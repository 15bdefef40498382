module github.com/balflow/balflow/tools/lint

go 1.26.0
