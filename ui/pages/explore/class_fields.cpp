#include "ui/pages/explore/class_fields.h"

#include "core/base/text.h"
#include "core/cartography/breaks.h"
#include "core/cartography/colours.h"

namespace bsps::ui {

ClassFields::ClassFields(MapView& view, std::function<void()> changed) : view_(view), changed_(std::move(changed)) {
    QStringList names{tr("Default")};
    for (const Ramp& ramp : ramps()) names.append(qs(say(ramp.name)));
    const Choice<Classing>::Items methods{
        {Classing::automatic, tr("Automatic")},    {Classing::round, tr("Round numbers")},
        {Classing::quantile, tr("Quantiles")},     {Classing::log, tr("Equal ratios")},
        {Classing::natural, tr("Natural breaks")}, {Classing::smooth, tr("Smooth")}};
    QFormLayout* fields = form();
    ramp_ = add_row(fields, tr("Ramp"), choice(names, [this](int) { read_fields(); }));
    method_ = add_row(fields, tr("Classes"), new Choice<Classing>(methods, [this](Classing method) {
                          view_.breaks = {method};
                          changed_();
                      }));
    classes_ = add_row(fields, tr("At most"), spin_box(1, 12, [this](int) { read_fields(); }));
    classes_->setSpecialValueText(tr("Automatic"));
    breaks_ = add_row(fields, tr("Breaks"),
                      text_field("100, 200, 500", [this](const std::string& text) { read_breaks(text); }));
    fields->addRow(problem_);
    low_ = add_row(fields, tr("From"), number_field(tr("Automatic"), [this] { read_fields(); }));
    high_ = add_row(fields, tr("To"), number_field(tr("Automatic"), [this] { read_fields(); }));
    setLayout(fields);
    for (QLabel* name : findChildren<QLabel*>()) name->setMinimumWidth(0);
}

void ClassFields::read_fields() {
    view_.ramp = ramp_->currentIndex() > 0 ? ramps().at(ramp_->currentIndex() - 1).name : "";
    view_.low = number_in(low_);
    view_.high = number_in(high_);
    view_.classes = classes_->value() > 1 ? classes_->value() : 0;
    changed_();
}

void ClassFields::read_breaks(const std::string& text) {
    try {
        view_.breaks = text.empty() ? Breaks{view_.breaks.method} : parse_breaks(text);
        changed_();
    } catch (const UsageError& error) {
        problem_->show_problem(for_window(error.what()));
    }
}

void ClassFields::refresh() {
    problem_->hide();
    ramp_->setCurrentIndex(std::max(0, ramp_->findText(qs(say(view_.ramp)))));
    method_->show_value(view_.breaks.method);
    breaks_->setText(view_.breaks.typed.empty() ? QString() : qs(breaks_text(view_.breaks)));
    show_value(classes_, view_.classes);
    low_->setText(qs(exact_text(view_.low.value_or(missing))));
    high_->setText(qs(exact_text(view_.high.value_or(missing))));
}

}  // namespace bsps::ui
