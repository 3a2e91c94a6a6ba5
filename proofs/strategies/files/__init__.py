"""Strategies as other tools read and write them: AIGER and Verilog."""
