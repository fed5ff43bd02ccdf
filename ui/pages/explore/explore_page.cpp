#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPoint>
#include <QPushButton>
#include <QScrollArea>
#include <QString>
#include <QVBoxLayout>
#include <QWidget>
#include <Qt>

#include "core/base/assign.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/trust_text.h"
#include "core/project/wording.h"
#include "core/selection/choose.h"
#include "ui/map/canvas.h"
#include "ui/pages/explore/explanation_card.h"
#include "ui/pages/explore/layer_panel.h"
#include "ui/pages/explore/selection_card.h"
#include "ui/pages/explore/series_card.h"
#include "ui/pages/pages.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/views.h"
#include "ui/widgets/date_bar.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/threshold_control.h"

namespace bsps::ui {
namespace {

class ExplorePage : public Page {
public:
    explicit ExplorePage(Document& open)
        : Page(open),
          group_(group_of(open, this)),
          pinned_group_(group_of(open, this)),
          map_(map_of(open, group_)),
          pinned_(map_of(open, pinned_group_)),
          panel_(new LayerPanel(
              open, view_, [this] { show_view(); }, run_choice())),
          chart_(chart_of(open, "scores")),
          series_(new SeriesCard(open)) {
        group_->setObjectName("explore");
        auto* maps = new QHBoxLayout;
        maps->addWidget(main_card(), 1);
        maps->addWidget(pinned_card(), 1);
        multiples_->setContentsMargins(0, 0, 0, 0);
        strip_ = scrolling(multiples_);
        strip_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        strip_->setMinimumHeight(168);
        auto* middle = new QVBoxLayout;
        middle->addLayout(maps, 3);
        middle->addWidget(strip_, 1);
        middle->addWidget(series_, 1);
        series_->hide();

        chart_card_->column()->addWidget(chart_);
        auto* side = new QVBoxLayout;
        side->setContentsMargins(0, 0, 0, 0);
        side->addWidget(new ExplanationCard(open));
        side->addWidget(new SelectionCard(open), 2);
        side->addWidget(chart_card_, 3);
        side_->setLayout(row_of({scrolling(side)}));
        side_->setFixedWidth(340);
        auto* row = new QHBoxLayout;
        row->addWidget(panel_);
        row->addLayout(middle, 1);
        row->addWidget(side_);
        lay_out_results(row);
        show_panels();

        connect(chart_, &ChartView::export_requested, this, [this] { export_chart(this, document, *chart_); });
        connect(group_, &MapGroup::failed, this, [this](const QString& message) { problem_->show_problem(message); });
        connect(group_, &MapGroup::extent_changed, this, [this] { share_extent(*group_, *pinned_group_); });
        connect(pinned_group_, &MapGroup::extent_changed, this, [this] { share_extent(*pinned_group_, *group_); });
        for (MapCanvas* canvas : {map_, pinned_}) connect(canvas, &MapCanvas::hovered, this, &Page::hinted);
        connect(&document, &Document::selection_changed, this, [this] {
            // What is selected is described on the right.
            if (!document.selection()->empty()) with_details_->setChecked(true);
            show_panels();
        });
        connect(&document, &Document::replaced, this, [this] {
            view_ = {.layer = LayerId::most_accurate, .when = document.project().questions.when};
            set_pinned(false);
            group_->set_run(nullptr);
            posterior_.reset();
        });
    }

private:
    Card* main_card() {
        const auto pick = [this](std::size_t MapView::*field) {
            return [this, field](int index) {
                view_.*field = index;
                show_view();
            };
        };
        first_ = choice({}, pick(&MapView::candidate));
        first_->setAccessibleName(tr("Model"));
        second_ = choice({}, pick(&MapView::second_candidate));
        second_->setAccessibleName(tr("Second model"));
        const auto follow = [this](double value) {
            view_.threshold = value;
            show_view();
        };
        threshold_ = new ThresholdControl(tr("Threshold"), follow, [this, follow](double value) {
            document.ask(view_.layer == LayerId::present ? tr("change the cutoff") : tr("change the limit"),
                         [&](Questions& questions) {
                             view_.layer == LayerId::present ? questions.cutoff = std::clamp(value, 0.0, 1.0)
                                                             : questions.threshold = value;
                         });
            follow(value);
        });
        threshold_->setFixedWidth(230);
        map_->setAccessibleName(tr("Main map"));
        QHBoxLayout* top = row_of({title_, first_, second_, threshold_});
        top->setStretch(0, 1);
        auto* card = new Card;
        card->column()->setSpacing(3);
        card->column()->addLayout(top);
        card->column()->addWidget(explanation_);
        card->column()->addWidget(problem_);
        card->column()->addWidget(typical_);
        card->column()->addWidget(map_, 1);
        card->column()->addWidget(dates_ = date_bar());
        card->column()->addLayout(tool_row());
        return card;
    }

    /// From a map that is the same on all dates, choosing a date turns to the prediction.
    DateBar* date_bar() {
        const auto follow = [this](const When& when) {
            view_.when = when;
            if (document.run() && dates_of(view_, *document.run()).dates.empty())
                view_ = {.layer = LayerId::prediction, .when = when};
            show_view();
        };
        const auto choose = [this, follow](const When& when) {
            document.choose_dates(when);
            follow(when);
        };
        return new DateBar(follow, choose, [this] { return !group_->awaiting(true) && !group_->awaiting(false); });
    }

    /// While the dates play, one colour means one value on all of them.
    MapView with_steady_ramp(MapView view, const Run& run) {
        if (!dates_->playing() || view.low || view.high || layer_of(view).ramp.empty()) return view;
        try {
            if (assign_if_changed(steady_for_,
                                  std::tuple(&run, view.layer, view.candidate, view.breaks, view.threshold)))
                steady_ = make_legend(run, view, point_values(run, view));
        } catch (const InputError&) {
            steady_for_ = {};
            return view;  // the map itself says what is wrong with its classes
        }
        view.low = steady_.low;
        view.high = steady_.high;
        view.breaks.typed = steady_.breaks;
        return view;
    }

    /// With the scale that it has at the run's rows spelt out.
    static MapView with_fixed_scale(MapView view, const Run& run) {
        if (layer_of(view).ramp.empty()) return view;
        try {
            const Legend legend = make_legend(run, view, point_values(run, view));
            std::tie(view.low, view.high, view.breaks.typed) = std::tie(legend.low, legend.high, legend.breaks);
        } catch (const InputError&) {
            return view;  // the map itself says what is wrong with its classes
        }
        return view;
    }

    /// Beside a map of the same quantity, one colour means one value on both.
    MapView on_compared_scale(MapView view) const {
        if (!pinned_view_ || pinned_view_->layer != view.layer || view.low || view.high || view.breaks != Breaks())
            return view;
        std::tie(view.low, view.high, view.breaks) =
            std::tie(pinned_view_->low, pinned_view_->high, pinned_view_->breaks);
        return view;
    }

    /// A series takes the place of the small maps, and a compared map that of the details.
    void show_panels() {
        const bool has_series = document.run() && document.run()->date_model && !document.selection()->empty();
        const bool is_comparing = !pinned_card_->isHidden();
        // With both in view for a moment, the window would grow.
        if (!has_series) series_->hide();
        strip_->setVisible(!has_series && with_strip_->isChecked());
        series_->setVisible(has_series);
        panel_->setVisible(with_list_->isChecked());
        side_->setVisible(!is_comparing && with_details_->isChecked());
        with_details_->setVisible(!is_comparing);
        with_strip_->setVisible(!is_comparing && !has_series);
    }

    /// Folds a panel away, and brings it back.
    QPushButton* panel_switch(const QString& text, bool is_open) {
        QPushButton* link = button(
            text, [this] { show_panels(); }, Look::link);
        link->setCheckable(true);
        link->setChecked(is_open);
        return link;
    }

    QHBoxLayout* tool_row() {
        QComboBox* tool = choice({tr("Drag to pan"), tr("Select a box"), tr("Select by lasso")},
                                 [this](int index) { map_->set_tool(static_cast<MapCanvas::Tool>(index)); });
        tool->setAccessibleName(tr("What dragging does"));
        tool->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        set_tip(tool, tr("Shift and drag selects a box; Ctrl and drag draws a lasso."));
        QPushButton* share = share_link(this, document, [this] { return current_slide(); });
        QPushButton* pin = button(
            tr("Compare"), [this] { set_pinned(true); }, Look::link);
        set_tip(pin, tr("Keeps this map on the right, while you choose another map or run on the left."));
        QPushButton* in = button(
            " + ", [this] { map_->zoom_by(1.5); }, Look::link);
        QPushButton* out = button(
            " − ", [this] { map_->zoom_by(1 / 1.5); }, Look::link);
        in->setAccessibleName(tr("Zoom in"));
        out->setAccessibleName(tr("Zoom out"));
        with_list_ = panel_switch(tr("Maps"), true);
        with_strip_ = panel_switch(tr("Small maps"), false);
        with_details_ = panel_switch(tr("Details"), false);
        return row_of({with_list_, tool, in, out,
                       button(
                           tr("Zoom to data"), [this] { group_->set_extent({}); }, Look::link),
                       nullptr, with_strip_, with_details_, pin, share});
    }

    Card* pinned_card() {
        pinned_->setAccessibleName(tr("Compared map"));
        pinned_card_->column()->setSpacing(3);
        pinned_card_->column()->addWidget(pinned_title_);
        pinned_card_->column()->addWidget(pinned_note_);
        pinned_card_->column()->addWidget(pinned_, 1);
        pinned_card_->column()->addLayout(
            row_of({nullptr, button(
                                 tr("Stop comparing"), [this] { set_pinned(false); }, Look::link)}));
        pinned_card_->hide();
        return pinned_card_;
    }

    Slide current_slide() const {
        Slide slide{.map = view_};
        slide.map.extent = group_->extent();
        return slide;
    }

    void set_pinned(bool pinned) {
        const std::shared_ptr<const Run> run = pinned ? document.run() : nullptr;
        pinned_group_->set_run(run);
        // With all of them in view for a moment, the window would grow.
        for (QWidget* part : std::initializer_list<QWidget*>{side_, with_details_, with_strip_}) part->hide();
        pinned_card_->setVisible(pinned);
        show_panels();
        pinned_view_.reset();
        if (!run) return;
        pinned_group_->set_extent(group_->extent());
        pinned_view_ = with_fixed_scale(view_, *run);
        pinned_->set_view(*pinned_view_);
        show_view();
        pinned_title_->setText(qs(map_title(view_, *run)));
        pinned_note_->setText(qs(run_label(document.project(), document.run_index())) + ". " +
                              qs(say(layer_of(view_).explanation)));
    }

    static void share_extent(const MapGroup& from, MapGroup& to) {
        if (from.space() && to.space() && from.space()->crs.wkt == to.space()->crs.wkt) to.set_extent(from.extent());
    }

    void refresh() override {
        const std::shared_ptr<const Run> run = document.run();
        group_->set_run(run);
        if (assign_if_changed(backdrop_, document.backdrop())) problem_->hide();
        if (assign_if_changed(questions_, document.project().questions)) {
            view_.threshold.reset();
            view_.when = questions_.when;
        }
        show_panels();
        if (!run) return;
        if (assign_if_changed(names_, prose_names(run->settings, run->data->names))) rebuild_multiples();
        // A map of one colour is a poor first sight.
        if (assign_if_changed(posterior_, run->posterior)) {
            has_one_leader_ = has_one_leader(*run);
            if (view_.layer == LayerId::leader ? has_one_leader_
                                               : view_.layer == LayerId::most_accurate && has_one_winner(*run))
                view_.layer = LayerId::prediction;
        }
        chart_card_->setVisible(run->evaluation.has_value());
        if (const std::string id = run->data->family->classes ? "roc" : "scores"; id != chart_->id())
            chart_->set_chart(id);
        show_view();
    }

    void rebuild_multiples() {
        clear_layout(multiples_);
        small_maps_.clear();
        for (std::size_t j = 0; j <= names_.size(); ++j) {
            auto* canvas = small_maps_.emplace_back(map_of(document, group_, true));
            QLabel* title = short_heading(
                j < names_.size() ? tr("Weight of %1").arg(qs(names_[j])) : tr("What all models miss"), 12);
            set_tip(title, title->text());
            canvas->setAccessibleName(title->text());
            auto* card = new Card;
            card->setMinimumWidth(150);
            card->column()->setContentsMargins(9, 7, 9, 3);
            card->column()->setSpacing(2);
            card->column()->addWidget(title);
            card->column()->addWidget(canvas, 1);
            multiples_->addWidget(card, 1);
            connect(canvas, &MapCanvas::hovered, this, &Page::hinted);
            connect(canvas, &MapCanvas::picked, this, [this, canvas] {
                const When when = view_.when;
                view_ = canvas->view();
                view_.when = when;
                show_view();
            });
        }
    }

    /// Where a surface of predictions rests on typical values, or cannot be drawn at all.
    void offer_map_of_any_place(const Run& run) {
        QString text;
        if (view_.as_surface && layer_of(view_).reach == Layer::Reach::with_rasters && !run.models.empty()) {
            if (!covariates_held_typical(view_, run).empty())
                text = tr("Covariates with no raster are held at typical values.");
            if (!run.can_fill_cells()) text = tr("Some models have values only at the rows, so this is no surface.");
        }
        typical_->show_warning(text, tr("Map without them"), [this] {
            document.choose_and_run(for_any_place(document.settings()));
            Q_EMIT step_requested(Step::models);
        });
    }

    std::string explanation_of(const Layer& layer) const {
        const std::vector<Finding>& findings = document.findings();
        if (layer.id == LayerId::most_accurate && !findings.empty()) return findings[accuracy_finding].answer;
        if (layer.id == LayerId::leader && has_one_leader_ && !findings.empty()) return findings[leader_finding].answer;
        return say(layer.explanation);
    }

    void show_view() {
        const std::shared_ptr<const Run> run = document.run();
        if (!run) return;
        if (!view_.threshold)
            view_.threshold = view_.layer == LayerId::present ? questions_.cutoff : questions_.threshold;
        view_ = settled(view_, *run);
        const Layer& layer = layer_of(view_);
        panel_->refresh();
        title_->setText(qs(map_title(view_, *run)));
        explanation_->setText(qs(explanation_of(layer)));
        map_->setAccessibleDescription(title_->text());
        for (const auto& [box, index] : {std::pair(first_, view_.candidate), {second_, view_.second_candidate}}) {
            fill(box, qs(names_), {});
            box->setCurrentIndex(index);
        }
        first_->setVisible(layer.candidates > 0);
        second_->setVisible(layer.candidates > 1);
        threshold_->setVisible(layer.id == LayerId::exceedance || layer.id == LayerId::present);
        threshold_->show_value(*run, view_.threshold.value_or(0));
        dates_->show_value(run, view_.when);
        map_->set_view(with_steady_ramp(on_compared_scale(view_), *run));
        offer_map_of_any_place(*run);
        if (const std::shared_ptr<const MapSpace>& space = group_->space();
            space && assign_if_changed(clip_, view_.clip)) {
            const Notices told = space->footprint->notices(clip_);
            problem_->show_warning(warns_of(told, Warning::unused_option) ? for_window(told.front().message)
                                                                          : QString());
        }
        for (std::size_t j = 0; j < small_maps_.size(); ++j) {
            small_maps_[j]->set_view({.layer = j < names_.size() ? LayerId::weight : LayerId::intercept,
                                      .candidate = j,
                                      .as_surface = view_.as_surface,
                                      .fade = view_.fade,
                                      .hide_far = view_.hide_far,
                                      .clip = view_.clip});
        }
    }

    MapView view_{.layer = LayerId::most_accurate};
    std::optional<MapView> pinned_view_;
    MapGroup* group_;
    MapGroup* pinned_group_;
    MapCanvas* map_;
    MapCanvas* pinned_;
    LayerPanel* panel_;
    ChartView* chart_;
    SeriesCard* series_;
    QScrollArea* strip_ = nullptr;
    QPushButton* with_list_ = nullptr;
    QPushButton* with_strip_ = nullptr;
    QPushButton* with_details_ = nullptr;
    DateBar* dates_ = nullptr;
    std::tuple<const Run*, LayerId, std::size_t, Breaks, std::optional<double>> steady_for_;
    Legend steady_;
    Card* chart_card_ = new Card;
    Card* pinned_card_ = new Card;
    QWidget* side_ = new QWidget;
    QLabel* title_ = heading({}, 17);
    QLabel* explanation_ = muted();
    QLabel* pinned_title_ = heading({}, 17);
    QLabel* pinned_note_ = muted();
    Banner* problem_ = new Banner;
    Banner* typical_ = new Banner;
    QComboBox* first_ = nullptr;
    QComboBox* second_ = nullptr;
    ThresholdControl* threshold_ = nullptr;
    QHBoxLayout* multiples_ = new QHBoxLayout;
    std::vector<MapCanvas*> small_maps_;
    std::vector<std::string> names_;
    Backdrop backdrop_;
    Questions questions_;
    std::shared_ptr<const Posterior> posterior_;
    bool has_one_leader_ = false;
    Clip clip_ = Clip::automatic;
};

}  // namespace

Page* make_explore_page(Document& document) {
    return new ExplorePage(document);
}

}  // namespace bsps::ui
