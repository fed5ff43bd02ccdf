#include "ui/map/map_group.h"

#include <QObject>
#include <QString>
#include <QThread>

#include "core/base/assign.h"

namespace bsps::ui {
namespace {

constexpr double coarse_cells = 15'000;
constexpr double fine_cells = 300'000;

/// Wide enough for maps of any shape that show this extent.
Extent widened(const Extent& shown) {
    const double wider = std::max(0.0, 3.2 * shown.height() - shown.width()) / 2;
    const double taller = std::max(0.0, 1.1 * shown.width() - shown.height()) / 2;
    return {shown.west - wider, shown.south - taller, shown.east + wider, shown.north + taller};
}

/// While the user is still dragging, the next request stops this one before it has cost anything.
void wait_for_rest(const Job& job) {
    for (int wait = 0; wait < 12; ++wait) {
        QThread::msleep(10);
        job.check();
    }
}

}  // namespace

MapGroup::MapGroup(QObject* parent) : QObject(parent) {
    connect(&surface_task_, &Task::failed, this, [this](const QString& message) {
        failed_ = true;
        Q_EMIT content_changed();
        Q_EMIT failed(message);
    });
    connect(&space_task_, &Task::failed, this, &MapGroup::failed);
}

void MapGroup::set_run(std::shared_ptr<const Run> run) {
    if (!assign_if_changed(wanted_run_, run)) return;
    space_task_.cancel();
    const auto adopt = [this, run](std::shared_ptr<const MapSpace> space) {
        run_ = run;
        weights_ = predictions_ = nullptr;
        failed_ = false;
        set_space(std::move(space));
        request_surface();
    };
    if (!run || (run_ && run_->data == run->data)) {
        adopt(run ? space_ : nullptr);
        return;
    }
    space_task_.start([run](const Job&) { return std::make_shared<const MapSpace>(MapSpace::of(*run)); }, adopt);
}

void MapGroup::set_space(std::shared_ptr<const MapSpace> space) {
    const bool same_place = space && space_ && space->extent == space_->extent && space->crs.wkt == space_->crs.wkt;
    const bool had_place = space_ != nullptr;
    space_ = std::move(space);
    if (!same_place) {
        if (had_place) extent_.reset();
        basemap_.reset();
        load_basemap();
        Q_EMIT moved();
    }
    Q_EMIT content_changed();
}

void MapGroup::set_backdrop(const Backdrop& backdrop) {
    if (assign_if_changed(backdrop_, backdrop)) load_basemap();
}

void MapGroup::set_areas(const std::shared_ptr<const AreaMeans>& areas) {
    if (assign_if_changed(areas_, areas)) Q_EMIT content_changed();
}

void MapGroup::set_next(const std::shared_ptr<const NextPlaces>& next) {
    if (assign_if_changed(next_, next)) Q_EMIT content_changed();
}

void MapGroup::set_earlier(const std::shared_ptr<const Run>& earlier) {
    if (assign_if_changed(earlier_, earlier)) Q_EMIT content_changed();
}

void MapGroup::load_basemap() {
    basemap_task_.cancel();
    tile_task_.cancel();
    if (!space_) return;
    basemap_task_.start(
        [space = space_, backdrop = backdrop_](const Job& job) {
            return std::make_shared<const Basemap>(Basemap::load(*space, backdrop, job));
        },
        [this](std::shared_ptr<const Basemap> basemap) {
            basemap_ = std::move(basemap);
            Q_EMIT content_changed();
            if (!basemap_->problems.empty()) Q_EMIT failed(basemap_->problems.join(' '));
            load_tiles();
        });
}

void MapGroup::load_tiles() {
    tile_task_.cancel();
    if (!active_ || !basemap_ || basemap_task_.busy() || !backdrop_.has_tiles()) return;
    tile_task_.start(
        [basemap = basemap_, space = space_, backdrop = backdrop_,
         view = widened(extent_.value_or(space_->extent))](const Job& job) {
            wait_for_rest(job);
            return std::make_shared<const Basemap>(basemap->with_tiles(*space, backdrop, view, job));
        },
        [this](std::shared_ptr<const Basemap> basemap) {
            basemap_ = std::move(basemap);
            Q_EMIT content_changed();
            if (!basemap_->problems.empty()) Q_EMIT failed(basemap_->problems.join(' '));
        });
}

void MapGroup::set_extent(std::optional<Extent> extent) {
    if (!assign_if_changed(extent_, extent)) return;
    Q_EMIT extent_changed();
    load_tiles();
    request_surface();
}

void MapGroup::prepare_for(const MapView& view) {
    const bool predictions = wanted_run_ && view.as_surface && view.realisation == 0 && !view.as_change &&
                             layer_of(view).reach == Layer::Reach::with_rasters &&
                             why_no_surface(view, *wanted_run_).isEmpty();
    const std::optional<When> wanted = predictions ? std::optional(dates_of(view, *wanted_run_).when()) : std::nullopt;
    const bool more = assign_if_changed(wanted_, wanted) && predictions;
    const bool of_weights = wanted_run_ && layer_of(view).reach == Layer::Reach::anywhere;
    const bool other_season = of_weights && assign_if_changed(season_, dates_of(view, *wanted_run_).when());
    if (assign_if_changed(cut_, cut_of(view)) || more || other_season) request_surface();
}

void MapGroup::set_active(bool active) {
    if (!active && surface_task_.busy()) outdated_ = true;
    if (!active) surface_task_.cancel();
    active_ = active;
    load_tiles();
    if (active && outdated_) request_surface();
}

void MapGroup::request_surface() {
    surface_task_.cancel();
    outdated_ = !active_ || !run_;
    if (!outdated_) compute_surface(true);
}

void MapGroup::compute_surface(bool coarse) {
    const Extent area = widened(extent_.value_or(space_->extent));
    const bool first = !weights_;
    surface_task_.start(
        [run = run_, space = space_, area, coarse, first, cut = cut_, predictions = wanted_,
         season = season_](const Job& job) {
            if (coarse && !first) wait_for_rest(job);
            const auto compute = [&](bool with_predictions, const When& when) {
                return std::make_shared<const Surface>(Surface::compute(
                    *run, *space, area, coarse ? coarse_cells : fine_cells, cut, with_predictions, when, job));
            };
            return std::pair(compute(false, season), predictions ? compute(true, *predictions) : nullptr);
        },
        [this, coarse](const auto& surfaces) {
            std::tie(weights_, predictions_) = surfaces;
            if (coarse) compute_surface(false);
            Q_EMIT content_changed();
        });
}

}  // namespace bsps::ui
