#include "ui/widgets/threshold_control.h"

#include "core/base/text.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

ThresholdControl::ThresholdControl(const QString& name, const std::function<void(double)>& moved,
                                   const std::function<void(double)>& chosen)
    : field_(number_field(name, [this, chosen] {
          const std::optional<double> typed = field_->isModified() ? number_in(field_) : std::nullopt;
          field_->setModified(false);
          if (typed) chosen(*typed);
      })) {
    field_->setFixedWidth(90);
    slider_->setAccessibleName(tr("%1 slider").arg(name));
    slider_->setMinimumWidth(90);
    const auto value_at = [this](int position) {
        field_->setText(QString::number(low_ + position * step_, 'g', 10));
        return field_->text().toDouble();
    };
    connect(slider_, &QSlider::valueChanged, this,
            [=, this](int position) { (slider_->isSliderDown() ? moved : chosen)(value_at(position)); });
    connect(slider_, &QSlider::sliderReleased, this, [=, this] { chosen(value_at(slider_->value())); });
    setLayout(row_of({slider_, field_}));
}

void ThresholdControl::show_value(const Run& run, double value) {
    if (slider_->isSliderDown()) return;
    const std::vector<double> sample = select(run.data->observed, spread_indices(run.data->rows(), 5000));
    const bool chances = run.data->link().probability;
    const double least = chances ? 0 : quantile(sample, 0.002);
    const double most = chances ? 1 : quantile(sample, 0.998);
    step_ = most > least ? round_down((most - least) / 100) : 1;
    low_ = std::floor(least / step_) * step_;
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, qCeil((most - low_) / step_));
    slider_->setValue(qRound(std::clamp<double>((value - low_) / step_, 0, slider_->maximum())));
    show_text(field_, QString::number(value, 'g', chances ? 3 : 10));
}

}  // namespace bsps::ui
