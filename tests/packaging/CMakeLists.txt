cmake_minimum_required(VERSION 3.16)
project(consumer C)

foreach(version 1.99 2.0)
  find_package(mpreform ${version} QUIET)
  if(mpreform_FOUND)
    message(FATAL_ERROR "${mpreform_VERSION} was taken for ${version}")
  endif()
endforeach()
find_package(mpreform 1.0 REQUIRED COMPONENTS glpk)

add_executable(consumer consumer.c)
target_link_libraries(consumer mpreform::glpk)

add_executable(rewriter rewriter.c)
target_link_libraries(rewriter mpreform::mpreform)
