#include "core/api/bsps.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Api, GivesWhatTheCommandLineGives) {
    const Scratch folder;
    const std::string data = folder.write("data.csv", two_halves_csv(100));
    const auto synthesis = api::Synthesis::fit(data, {.response = "response",
                                                      .candidates = {"w=west_mean:west_var"},
                                                      .models = {"e=linear:v"},
                                                      .test = "split=test",
                                                      .method = "vb"});
    EXPECT_EQ(synthesis.summary_json(),
              folder.must("bsps fit data.csv --response response --candidate w=west_mean:west_var --model e=linear:v "
                          "--test split=test --method vb --json --out cli.gpkg"));
    synthesis.save(folder / "api.gpkg");
    synthesis.export_weights(folder / "w.tif");
    EXPECT_THAT(folder.must("gdalinfo w.tif"), HasSubstr("weight_e"));
    EXPECT_EQ(api::Synthesis::load(folder / "api.gpkg").predict(data).at("predicted").at(0),
              synthesis.results().at("predicted").at(0));
    EXPECT_THROW(api::Synthesis::fit(data, {.response = "absent"}), api::Error);
}

TEST(Api, IsOfferedToAParentProjectWithoutQtOrTheTests) {
#ifdef _WIN32
    GTEST_SKIP() << "Its commands would configure a build for Linux.";
#endif
    const Scratch folder;
    folder.write("main.cpp", "#include <bsps.h>\nint main() { bsps::api::Options options; }\n");
    folder.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.25)
project(parent CXX)
include(FetchContent)
FetchContent_Declare(bsps SOURCE_DIR "${BSPS}")
FetchContent_MakeAvailable(bsps)
add_executable(parent main.cpp)
target_link_libraries(parent PRIVATE bsps::core)
)");
    folder.must("cmake -G Ninja -B build -DCMAKE_DISABLE_FIND_PACKAGE_Qt6=ON -DBSPS='" + source_file("") + "'");
    const std::string commands = folder.must("ninja -C build -t commands all");
    EXPECT_THAT(commands, HasSubstr("libbsps.so"));
    EXPECT_THAT(commands, HasSubstr("-O2"));
    EXPECT_THAT(commands, Not(HasSubstr("_test.cpp")));
    folder.must(
        "cd build && ninja -t commands parent | grep -e '-c .*main.cpp' | sh -e && test -f "
        "CMakeFiles/parent.dir/main.cpp.o");
}

}  // namespace
}  // namespace bsps::test
