#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(OtherSystems, TreesThatXgboost3SavedPredictAsTheyDidThere) {
    const Scratch folder;
    folder.must(fmt::format("tar -xzf '{}'", source_file("tests/fixtures/xgboost_3.tar.gz")));
    folder.must("bsps predict trees.gpkg new.csv --out here.csv");
    const Table there = read_table(folder / "predicted.csv");
    const Table here = read_table(folder / "here.csv");
    ASSERT_EQ(here.rows(), 15);
    for (const char* name : {"predicted", "lower", "upper"})
        EXPECT_LT(largest_gap(here.column(name).numbers, there.column(name).numbers), 1e-5) << name;
}

}  // namespace
}  // namespace bsps::test
