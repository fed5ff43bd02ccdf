#include <QFileInfo>

#include "core/narrative/decision_text.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/exports.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/slide_view.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

class NextTab : public Tab {
public:
    explicit NextTab(Document& open) : Tab(open), map_(new SlideView(open, 1)), curve_(chart_card("gain").first) {
        map_->always_show_map();
        count_ = add_row(fields_, tr("Further samples"), spin_box(0, most_next_places, [this](int count) {
                             ask([count](Questions& questions) { questions.next_count = count; });
                         }));
        count_->setSpecialValueText(tr("None"));
        aim_ = add_row(
            fields_, tr("They are to"),
            new Choice<bool>({{true, tr("Settle where the limit is passed")}, {false, tr("Lessen the map's error")}},
                             [this](bool for_limit) {
                                 ask([for_limit](Questions& questions) { questions.next_for_limit = for_limit; });
                             }));
        among_ = button(
            {}, [this] { choose_list(); }, Look::link);
        fields_->addRow({}, among_);
        auto* controls = new Card;
        controls->column()->addLayout(fields_);
        controls->column()->addWidget(new TaskBar(open.next_task()));
        controls->column()->addWidget(failure_banner(open.next_task()));
        controls->column()->addWidget(warnings_);
        curve_->setMinimumHeight(260);
        auto* left = new QVBoxLayout;
        left->addWidget(controls);
        left->addWidget(curve_, 1);
        left->addStretch();
        auto* right = new Card;
        right->column()->addWidget(map_, 1);
        right->column()->addLayout(
            row_of({nullptr, share_link(this, open, [this] { return map_->slide(); }),
                    Exports::opener(this, open, tr("Save the places…"), &Exports::next_places, true)}));
        auto* row = new QHBoxLayout;
        row->addLayout(left, 1);
        row->addWidget(right, 2);
        set_scrolling(row);
    }

    void refresh() override {
        const Run& run = *document.run();
        const Questions& questions = document.project().questions;
        show_value(count_, questions.next_count);
        aim_->show_value(questions.next_for_limit);
        fields_->setRowVisible(aim_, questions.threshold && !run.data->family->classes);
        const QString list = shortened(QFileInfo(qs(questions.next_among)).fileName());
        among_->setText(list.isEmpty() ? tr("Keep to a list of places…")
                                       : tr("Forget the list %1").arg(list).replace('&', "&&"));
        curve_->setVisible(document.next() != nullptr);
        warnings_->show_notices(document.next() ? document.next()->warnings : Notices());
        Slide slide = next_slide(run, questions);
        if (questions.next_count == 0) {
            slide.title = say("Where to sample next");
            slide.caption = say("Say how many further samples you can take.");
        }
        map_->show_slide(slide);
    }

private:
    void ask(const std::function<void(Questions&)>& change) { document.ask(tr("change the places to sample"), change); }

    void choose_list() {
        const bool has_list = !document.project().questions.next_among.empty();
        const QString path =
            has_list ? QString() : ask_open(this, tr("The places that can be reached"), point_filter()).value(0);
        ask([&](Questions& questions) { questions.next_among = path.toStdString(); });
    }

    SlideView* map_;
    Card* curve_;
    QFormLayout* fields_ = form();
    QSpinBox* count_;
    Choice<bool>* aim_;
    QPushButton* among_;
    Banner* warnings_ = new Banner;
};

}  // namespace

Tab* make_next_tab(Document& document) {
    return new NextTab(document);
}

}  // namespace bsps::ui
