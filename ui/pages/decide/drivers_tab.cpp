#include "core/project/wording.h"
#include "ui/pages/decide/tabs.h"

namespace bsps::ui {
namespace {

class DriversTab : public Tab {
public:
    explicit DriversTab(Document& open) : Tab(open), importance_(chart_card("importance").first) {
        std::tie(response_, curve_) = chart_card("response");
        covariate_ = choice({}, [this](int index) { curve_->set_quantity(index); });
        QFormLayout* fields = form();
        add_row(fields, tr("Covariate"), covariate_);
        response_->column()->addLayout(fields);
        none_->setAlignment(Qt::AlignCenter);
        auto* row = new QHBoxLayout;
        for (QWidget* part : std::initializer_list<QWidget*>{importance_, response_, none_}) row->addWidget(part, 1);
        set_scrolling(row);
    }

    void refresh() override {
        QStringList names;
        for (const Drivers::Covariate& covariate : document.run()->drivers.covariates)
            names.append(qs(prose_name(document.run()->settings, covariate.name)));
        fill(covariate_, names, covariate_->currentText());
        curve_->set_quantity(std::max(0, covariate_->currentIndex()));
        importance_->setVisible(!names.empty());
        response_->setVisible(!names.empty());
        none_->setVisible(names.empty());
        none_->setText(qs(what_drives_it(*document.run()).answer));
    }

private:
    Card* importance_;
    Card* response_ = nullptr;
    ChartView* curve_ = nullptr;
    QComboBox* covariate_;
    QLabel* none_ = muted();
};

}  // namespace

Tab* make_drivers_tab(Document& document) {
    return new DriversTab(document);
}

}  // namespace bsps::ui
