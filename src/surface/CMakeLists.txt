trimpot_library(surface UNITS surface LINKS trimpot_host dep::civetweb)
# A surface's time goes to the network, and optimising JSON takes long.
target_compile_options(trimpot_surface PRIVATE ${cold_level})

# The controller's page is one document, compiled in as a string.
function(read_web_files variable)
  foreach(name ${ARGN})
    file(READ web/${name} text)
    string(APPEND all "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS web/${name})
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()
read_web_files(style style.css desk.css)
read_web_files(script elements.js link.js input.js widgets.js cells.js mixer.js desk.js recording.js pages.js main.js)
read_web_files(page index.html)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT web_page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)
target_include_directories(trimpot_surface PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
