#include "ui/widgets/date_bar.h"

#include <QSignalBlocker>

namespace bsps::ui {

DateBar::DateBar(Listener moved, Listener chosen, std::function<bool()> is_ready)
    : moved_(std::move(moved)),
      chosen_(std::move(chosen)),
      is_ready_(std::move(is_ready)),
      summing_(new Choice<Summing>(
          {{Summing::each, tr("One date")}, {Summing::sum, tr("Total")}, {Summing::mean, tr("Mean")}},
          [this](Summing summing) { switch_to(summing); })),
      play_(button(tr("Play"), [this] { set_playing(!playing()); })),
      from_(choice({},
                   [this](int index) {
                       to_->setCurrentIndex(std::max(index, to_->currentIndex()));
                       chosen_(value());
                   })),
      to_(choice({}, [this](int index) {
          from_->setCurrentIndex(std::min(index, from_->currentIndex()));
          chosen_(value());
      })) {
    summing_->setAccessibleName(tr("One date, or a period"));
    slider_->setAccessibleName(tr("Date slider"));
    from_->setAccessibleName(tr("First date"));
    to_->setAccessibleName(tr("Last date"));
    for (QComboBox* box : std::array<QComboBox*, 3>{summing_, from_, to_})
        box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(slider_, &QSlider::valueChanged, this, [this](int position) {
        from_->setCurrentIndex(position);
        (slider_->isSliderDown() || playing() ? moved_ : chosen_)(value());
    });
    connect(slider_, &QSlider::sliderReleased, this, [this] { chosen_(value()); });
    timer_.setInterval(400);
    connect(&timer_, &QTimer::timeout, this, &DateBar::advance);
    QHBoxLayout* row = row_of({summing_, from_, dash_, to_, play_, slider_, filler_});
    row->setStretchFactor(slider_, 1);
    row->setStretchFactor(filler_, 1);
    setLayout(row);
    hide();
}

When DateBar::value() const {
    if (all_.dates.empty()) return {};
    const bool is_period = summing_->value() != Summing::each;
    const double first = all_.dates.at(from_->currentIndex());
    return {all_.axis.range_text(first, is_period ? all_.dates.at(to_->currentIndex()) : first), summing_->value()};
}

int DateBar::position_of(double date) const {
    return std::min(std::ranges::lower_bound(all_.dates, date) - all_.dates.begin(), std::ssize(all_.dates) - 1);
}

void DateBar::switch_to(Summing summing) {
    timer_.stop();
    if (shown_summing_ == Summing::each && summing != Summing::each && !all_.dates.empty()) {
        const DateUnit period = all_.axis.unit > DateUnit::month ? DateUnit::month : DateUnit::year;
        const auto count_of = [&](double date) { return all_.axis.unit > DateUnit::year ? count_in(period, date) : 0; };
        const auto same =
            std::ranges::equal_range(all_.dates, count_of(all_.dates.at(from_->currentIndex())), {}, count_of);
        from_->setCurrentIndex(same.begin() - all_.dates.begin());
        to_->setCurrentIndex(same.end() - all_.dates.begin() - 1);
    }
    chosen_(value());
}

void DateBar::set_playing(bool playing) {
    playing ? timer_.start() : timer_.stop();
    if (playing && slider_->value() == slider_->maximum()) slider_->setValue(0);
    (playing ? moved_ : chosen_)(value());
}

void DateBar::advance() {
    if (!is_ready_() || slider_->isSliderDown()) return;
    slider_->value() < slider_->maximum() ? slider_->setValue(slider_->value() + 1) : set_playing(false);
}

void DateBar::hideEvent(QHideEvent* /*event*/) {
    timer_.stop();
    play_->setText(tr("Play"));
}

void DateBar::show_value(const std::shared_ptr<const Run>& run, const When& when) {
    setVisible(run->recipe.dates.has_value());
    if (!run->recipe.dates) return;
    const QSignalBlocker quiet(slider_);
    if (run_.lock() != run) {
        run_ = run;
        all_ = {*run->recipe.dates, all_dates(*run)};
        const QStringList texts = qs(all_.texts());
        for (QComboBox* box : {from_, to_}) fill(box, texts, {});
        slider_->setRange(0, texts.size() - 1);
    }
    const DateRange range = DateRange::of_map(*run, when);
    summing_->show_value(shown_summing_ = range.summing);
    summing_->setVisible(run->date_model != nullptr);
    from_->setCurrentIndex(position_of(range.dates.front()));
    to_->setCurrentIndex(position_of(range.dates.back()));
    if (!slider_->isSliderDown()) slider_->setValue(from_->currentIndex());
    for (QWidget* of_period : std::array<QWidget*, 3>{dash_, to_, filler_}) of_period->setVisible(range.is_summed());
    slider_->setVisible(!range.is_summed());
    play_->setVisible(!range.is_summed() && is_ready_);
    play_->setText(playing() ? tr("Pause") : tr("Play"));
}

}  // namespace bsps::ui
