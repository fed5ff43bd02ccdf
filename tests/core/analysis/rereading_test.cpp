#include "core/analysis/open.h"
#include "core/analysis/validate.h"
#include "core/intake/prepare.h"
#include "core/project/project_file.h"
#include "core/settings/candidate_text.h"
#include "tests/support/support.h"

namespace bsps::test {

namespace {

void reread(Project& project, const ReadOptions& options) {
    adopt_table(project, reread_table(project, options), options);
}

TEST(Rereading, AValidationOfOtherContentsIsNeitherCurrentNorResumed) {
    const Scratch folder;
    Project project{.table = table_of(two_halves_csv(100)), .settings = halves_settings()};
    const ValidationPlan plan{Scheme::random, 2, 1};
    project.validation = std::make_shared<Validation>(validate(project.table, project.settings, plan));
    const auto is_current_when_saved = [&] {
        save_project(project, folder / "p.gpkg");
        const Project saved = load_project(folder / "p.gpkg");
        return saved.validation->applies_to(saved.table, saved.settings);
    };
    EXPECT_TRUE(is_current_when_saved());

    reread(project, {.missing_words = {std::string(project.table->column("response").text(3))}});
    ASSERT_EQ(project.settings, project.validation->asked);
    EXPECT_FALSE(is_current_when_saved());
    EXPECT_FALSE(project.validation->applies_to(*fit(project.table, project.settings)));
    const auto error = [&](const Validation* earlier) {
        return validate(project.table, project.settings, plan, {}, earlier).folds[0].table[0].scores[Metric::mse];
    };
    EXPECT_EQ(error(project.validation.get()), error(nullptr));
}

TEST(Rereading, AnAttachedTableIsJoinedAgainOnlyIfTheIdsChange) {
    const Scratch folder;
    Project project{.table = table_of(two_halves_csv(40)), .settings = halves_settings()};
    project.settings.candidates = {candidate_from_file("west", folder.write("other.csv", two_halves_csv(40)))};
    project.settings = prepare(*project.table, project.settings).recipe.pinned(project.settings);
    const auto original = project.table;

    adopt_table(project, with_column(*original, "u", [](std::size_t) { return "0"; }), {});
    EXPECT_NE(project.settings.candidates[0].attachment->values, nullptr);
    adopt_table(project, with_column(*original, "id", [](std::size_t row) { return fmt::format("{:05}", 40 - row); }),
                {});
    EXPECT_EQ(prepare(*project.table, project.settings).data.candidates[0].mean[0],
              original->column("west_mean").numbers[39]);
}

}  // namespace

}  // namespace bsps::test
