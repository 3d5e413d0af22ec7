# Needs libwabt 1.0.32, as in Debian 12's package wabt. Then: make && ./host ../../dist/conex.wasm
VPATH = $(dir $(lastword $(MAKEFILE_LIST)))

host: main.cpp module.hpp
	$(CXX) -std=c++17 -Wall -o $@ $< -lwabt
