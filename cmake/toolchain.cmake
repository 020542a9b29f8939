set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Most of a compilation goes on library headers, so the sources of a folder share them.
option(CMAKE_UNITY_BUILD "Compile several sources at a time" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 7)
# GCC takes a source that is included for a header.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

# The time is spent in core/, which asks for -O2 itself. Elsewhere -O1 builds much sooner.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")

# A fused multiply-add rounds differently, and geometry must be the same on every machine.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wno-sign-compare
                    -Wno-missing-field-initializers -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

if(CITYGEN_SANITIZER)
  add_compile_options(-fsanitize=${CITYGEN_SANITIZER} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${CITYGEN_SANITIZER})
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the checkout, clones share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(-Wl,--as-needed)
