# A project of its own, against an installed Citygen:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(game LANGUAGES CXX)

find_package(citygen 1.0 REQUIRED COMPONENTS core stubs)

add_executable(offline offline.cc)
target_link_libraries(offline PRIVATE citygen::core)

add_executable(online online.cc)
target_link_libraries(online PRIVATE citygen::stubs)
