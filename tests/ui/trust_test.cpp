#include <QListWidget>
#include <QPushButton>

#include "tests/support/known_errors.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

TEST_F(Window, WeightsFollowATickedColumnAndAUselessModelIsDroppedByAClick) {
    // It takes some hundreds of held-out rows more than the default for the margin to show that a model costs nothing.
    const KnownErrors design{.sds = favouring_a([](const KnownErrors::Row& row) { return row.in_town; }), .rows = 4000};
    user.open(folder.write("data.csv", design.csv()));
    user.document().edit_settings("set up", [&](Settings& settings) {
        settings = design.settings();
        settings.candidates.push_back({.name = "luck", .mean = "dice"});
    });
    user.click("Models step");
    user.settle();
    user.on_dialog([&] {
        user.find<QListWidget>("Columns")->findItems("ground", Qt::MatchExactly).front()->setCheckState(Qt::Checked);
        user.click("Use the ticked ones");
    });
    user.click("Let the weights follow…");
    user.settle();
    EXPECT_EQ(user.document().settings().weights_by, "ground");
    user.run();
    user.click("Explore step");
    user.settle();
    EXPECT_TRUE(user.shows("Which model is the most accurate"));
    EXPECT_TRUE(user.shows("is the most accurate where ground is"));

    user.click("Decide step");
    user.click("Which model");
    user.settle();
    EXPECT_TRUE(user.shows("Luck could be dropped") && user.shows("The weights follow ground."));
    user.click("Drop luck");
    user.settle();
    EXPECT_THAT(user.document().run()->data->names, ElementsAre("a", "b"));
    EXPECT_EQ(user.document().project().runs.size(), 2);
    EXPECT_TRUE(user.shows("None safely."));
}

}  // namespace
}  // namespace bsps::test
