#pragma once

#include <QObject>
#include <QString>

#include <memory>

#include "ui/jobs/task.h"
#include "ui/map/scene.h"

namespace bsps::ui {

/// What several linked maps share: their data, their extent, and one kriged surface, refined in the background.
class MapGroup : public QObject {
    Q_OBJECT

public:
    explicit MapGroup(QObject* parent);

    /// Either may be null. The extent is kept if the rows lie where they did.
    void set_run(std::shared_ptr<const Run> run);
    void set_space(std::shared_ptr<const MapSpace> space);
    void set_backdrop(const Backdrop& backdrop);
    void set_areas(const std::shared_ptr<const AreaMeans>& areas);
    void set_next(const std::shared_ptr<const NextPlaces>& next);
    /// The run that a map of the change is measured from. It may be null.
    void set_earlier(const std::shared_ptr<const Run>& earlier);
    /// Nothing zooms to the data.
    void set_extent(std::optional<Extent> extent);
    /// Says what kind of surface this view needs.
    void prepare_for(const MapView& view);
    /// A group that is not on screen computes nothing.
    void set_active(bool active);

    const std::shared_ptr<const Run>& run() const { return run_; }
    const std::shared_ptr<const MapSpace>& space() const { return space_; }
    const std::shared_ptr<const Basemap>& basemap() const { return basemap_; }
    const std::shared_ptr<const AreaMeans>& areas() const { return areas_; }
    const std::shared_ptr<const NextPlaces>& next() const { return next_; }
    const std::shared_ptr<const Run>& earlier() const { return earlier_; }
    const std::shared_ptr<const Surface>& surface(bool of_predictions) const {
        return of_predictions ? predictions_ : weights_;
    }
    const std::optional<Extent>& extent() const { return extent_; }
    /// Whether a first surface is on its way, or a first for the dates that are wanted.
    bool awaiting(bool of_predictions) const {
        if (failed_) return false;
        return of_predictions ? wanted_ && (!predictions_ || predictions_->when != wanted_)
                              : !weights_ || weights_->when != season_;
    }

Q_SIGNALS:
    void content_changed();
    void extent_changed();
    /// The rows now lie elsewhere, and the map shows all of them.
    void moved();
    void failed(const QString& message);

private:
    void load_basemap();
    void load_tiles();
    void request_surface();
    void compute_surface(bool coarse);

    std::shared_ptr<const Run> run_;
    std::shared_ptr<const Run> wanted_run_;
    std::shared_ptr<const MapSpace> space_;
    std::shared_ptr<const Basemap> basemap_;
    std::shared_ptr<const Surface> weights_;
    std::shared_ptr<const Surface> predictions_;
    std::shared_ptr<const AreaMeans> areas_;
    std::shared_ptr<const NextPlaces> next_;
    std::shared_ptr<const Run> earlier_;
    Backdrop backdrop_;
    std::optional<Extent> extent_;
    Cut cut_;
    std::optional<When> wanted_;  ///< The dates of the predictions, if any are wanted.
    When season_;                 ///< Of the weights, if they follow it.
    bool active_ = false;
    bool outdated_ = true;
    bool failed_ = false;
    Task space_task_;
    Task basemap_task_;
    Task tile_task_;
    Task surface_task_;
};

}  // namespace bsps::ui
