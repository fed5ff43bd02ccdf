#include "ui/pages/decide/tabs.h"
#include "ui/pages/pages.h"

namespace bsps::ui {
namespace {

class DecidePage : public Page {
public:
    explicit DecidePage(Document& open)
        : Page(open),
          tabs_(new TabSet({{QString(), make_threshold_tab(open)},
                            {tr("How much"), make_amounts_tab(open)},
                            {tr("Areas"), make_areas_tab(open)},
                            {tr("Equally likely maps"), make_realisations_tab(open)},
                            {tr("Where next"), make_next_tab(open)},
                            {tr("What drives it"), make_drivers_tab(open)},
                            {tr("Which model"), make_trust_tab(open)},
                            {tr("What changed"), make_changes_tab(open)}})) {
        lay_out_results(row_of({tabs_}));
        connect(&document.run_task(), &Task::busy_changed, this, [this] { invalidate(); });
    }

private:
    void refresh() override {
        if (!document.run()) return;
        tabs_->rename(0, document.run()->data->family->classes ? tr("Yes or no") : tr("Above a limit"));
        tabs_->offer_last(document.project().runs.size() > 1);
        tabs_->refresh();
    }

    TabSet* tabs_;
};

}  // namespace

Page* make_decide_page(Document& document) {
    return new DecidePage(document);
}

}  // namespace bsps::ui
