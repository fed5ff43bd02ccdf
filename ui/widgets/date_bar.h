#pragma once

#include <QSlider>
#include <QTimer>

#include "core/project/date_range.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

/// Chooses one date by a slider that can play, or the total or the mean over a period. It is hidden for a run without
/// dates.
class DateBar : public QWidget {
public:
    using Listener = std::function<void(const When&)>;

    /// `moved` follows the slider while it is dragged or plays, and `chosen` is called once it rests. It plays only if
    /// there is an `is_ready`, and then waits at each date until that holds.
    DateBar(Listener moved, Listener chosen, std::function<bool()> is_ready = {});

    /// Without calling back.
    void show_value(const std::shared_ptr<const Run>& run, const When& when);
    bool playing() const { return timer_.isActive(); }

protected:
    void hideEvent(QHideEvent* event) override;

private:
    When value() const;
    int position_of(double date) const;
    /// A new period starts as the month or the year of the slider's date.
    void switch_to(Summing summing);
    void set_playing(bool playing);
    void advance();

    Listener moved_;
    Listener chosen_;
    std::function<bool()> is_ready_;
    std::weak_ptr<const Run> run_;
    DateRange all_;
    Summing shown_summing_ = Summing::each;
    Choice<Summing>* summing_;
    QPushButton* play_;
    QSlider* slider_ = new QSlider(Qt::Horizontal);
    QComboBox* from_;
    QLabel* dash_ = label("–");
    QComboBox* to_;
    QWidget* filler_ = new QWidget;
    QTimer timer_;
};

}  // namespace bsps::ui
