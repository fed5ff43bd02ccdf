#include <QLineEdit>

#include "tests/support/any_settings.h"
#include "tests/ui/window_fixture.h"
#include "ui/pages/models/dialogs.h"

namespace bsps::test {

namespace {

class Dialogs : public Window {
protected:
    /// Opens the dialog, types a new name if there is one, and presses OK.
    CandidateSpec edited(const CandidateSpec& spec, const QString& name = {}) {
        user.on_dialog([&] {
            user.settle();
            if (!name.isEmpty()) user.type("Name", name);
            user.click(spec.model.empty() ? "Use these" : "Use this model");
        });
        return (spec.model.empty() ? ui::edit_candidate : ui::edit_model)(&user.window, shown, spec).value();
    }

    AnySettings any;
    Preview shown = preview(any.table(), {.id = "id", .response = "response"});
};

TEST_F(Dialogs, EditAndOkChangeNothingAndRenamingChangesOnlyTheName) {
    setenv("RC_PARAMS", "seed=1 max_success=30 noshrink=1", 1);
    EXPECT_TRUE(rc::check([&] {
        for (CandidateSpec spec : {any.attached(), any.model()}) {
            if (spec.attachment && !(spec.attachment->key + spec.attachment->own_key).empty())
                spec.attachment->key = spec.attachment->own_key = "id";  // the other columns' values repeat
            RC_ASSERT(edited(spec) == spec);
            if (spec.attachment && spec.mean.empty() && spec.spread.empty()) continue;  // the bands shown are then kept
            CandidateSpec renamed = edited(spec, "other");
            spec.name = "other";
            if (spec.attachment) {
                RC_ASSERT(renamed.attachment->join == spec.attachment->join);
                renamed.attachment = spec.attachment;  // which has now been read
            }
            RC_ASSERT(renamed == spec);
        }
    }));
}

TEST_F(Dialogs, ChangingAModelsKindKeepsItsTerms) {
    user.on_dialog([&] {
        user.choose("Kind", "Quadratic");
        user.click("Use this model");
    });
    EXPECT_EQ(ui::edit_model(&user.window, shown, {.name = "m", .model = "linear/a:log(b),a,b,s(@x),s(@xy)"})->model,
              "quadratic/a:log(b),a,b,s(@x),s(@xy)");
}

TEST_F(Dialogs, ShowingAnySettingsInTheStepsChangesNothing) {
    user.open(any.table()->path);
    setenv("RC_PARAMS", "seed=1 max_success=15 noshrink=1", 1);
    EXPECT_TRUE(rc::check([&] {
        user.document().edit_settings("set", [&](Settings& own) { own = any.request().settings; });
        const Settings settings = user.document().settings();
        for (const char* step : {"Data step", "Models step", "Run step"}) {
            user.click(step);
            user.settle();
        }
        RC_ASSERT(user.document().settings() == settings);
    }));
}

}  // namespace

}  // namespace bsps::test
