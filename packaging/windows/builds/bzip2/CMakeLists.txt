# bzip2 comes with a makefile for Unix alone.
cmake_minimum_required(VERSION 3.25)
project(bzip2 C)
add_library(bz2 STATIC blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c)
install(TARGETS bz2)
install(FILES bzlib.h TYPE INCLUDE)
