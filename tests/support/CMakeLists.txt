add_library(citygen_test_main STATIC test_main.cc)
target_link_libraries(citygen_test_main PUBLIC citygen_base GTest::gmock)

add_library(citygen_random_city STATIC random_city.cc)
target_include_directories(citygen_random_city PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(citygen_random_city PUBLIC citygen_city)

add_library(citygen_box_models STATIC box_models.cc)
target_include_directories(citygen_box_models PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(citygen_box_models PUBLIC citygen_city)

add_library(citygen_coverage STATIC coverage.cc)
target_include_directories(citygen_coverage PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(citygen_coverage PUBLIC citygen_geometry)

add_library(citygen_plain_cell STATIC plain_cell.cc)
target_link_libraries(citygen_plain_cell PUBLIC citygen_coverage citygen_parcels GTest::gtest)
