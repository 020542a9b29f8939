# The editor goes to share/citygen/web, beside bin, where the server looks for it.
find_program(NPM npm REQUIRED)

set(packages ${CMAKE_CURRENT_SOURCE_DIR}/node_modules/.package-lock.json)
add_custom_command(
  OUTPUT ${packages}
  COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund --loglevel=error
  DEPENDS package-lock.json
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Installing the editor's packages")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/* public/* ${PROJECT_SOURCE_DIR}/proto/*.proto)
set(site ${PROJECT_BINARY_DIR}/share/citygen/web)
add_custom_command(
  OUTPUT ${site}/main.js
  COMMAND ${NPM} run --silent build -- ${site}
  DEPENDS ${packages} ${sources} tools/build.js buf.gen.yaml
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Bundling the editor")
add_custom_target(citygen_editor ALL DEPENDS ${site}/main.js)

install(DIRECTORY ${site} DESTINATION share/citygen)
