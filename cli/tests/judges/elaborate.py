"""Elaborates the Verilog in some folders as one design, and fails on any diagnostic."""

import sys
from pathlib import Path

import pyslang

compilation = pyslang.ast.Compilation()
for folder in sys.argv[1:]:
    for path in sorted(Path(folder).glob("*.v")):
        compilation.addSyntaxTree(pyslang.syntax.SyntaxTree.fromFile(str(path)))
diagnostics = compilation.getAllDiagnostics()
print(pyslang.DiagnosticEngine.reportAll(compilation.sourceManager, diagnostics))
sys.exit(len(diagnostics) > 0 or len(compilation.getRoot().topInstances) != len(sys.argv[1:]))
