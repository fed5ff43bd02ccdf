#pragma once

#include "core/analysis/run_comparison.h"
#include "ui/report/panel_layout.h"

namespace bsps::ui {

/// Makes the map figures of one run. It krigs, so use it off the UI thread; its figures may be painted on any.
class MapFigures {
public:
    /// A surface gets about `cells` cells.
    MapFigures(ChartInput input, Backdrop backdrop, const Job& job, double cells = 300'000);

    /// It takes any `scale` in place of its own legend.
    std::shared_ptr<const Scene> scene(const MapView& wanted, const Job& job, const Legend* scale = nullptr);
    Figure make(const Slide& slide, const Job& job);
    Figure make(const Slide& slide, const std::shared_ptr<const Scene>& shown, const Job& job);

    /// The map of the prediction, with one row marked by this name.
    Figure around_row(std::size_t row, const std::string& name, const Job& job);

    /// A panel for each slide. Maps of one quantity share a scale and a legend. With charts among them, the rules of
    /// `chart_figure` hold for it.
    PanelLayout lay_out(const std::vector<Slide>& slides, const Job& job);

    /// With the slide's headline.
    Figure titled(const Slide& slide, PanelLayout layout, const Job& job);
    /// Worked out once. Null if there is no earlier run.
    const RunComparison* since_earlier(const Job& job);

    /// About layers that are missing from the maps, and a cut at the coast that cannot be made.
    const Notices& warnings() const { return warnings_; }

private:
    void adopt(Basemap basemap);
    /// With no panels yet.
    PanelLayout layout_for(const MapView& view) const;
    /// Gives the panels at these positions one scale, and returns its legend.
    Legend share_scale(const std::vector<MapView>& views, const Rows& positions, std::vector<Panel>& panels,
                       const Job& job);

    ChartInput input_;
    Backdrop backdrop_;
    double cells_;
    std::shared_ptr<const MapSpace> space_;
    std::shared_ptr<const Basemap> basemap_;
    Extent tiled_;
    std::map<bool, std::tuple<Cut, Extent, Surface>> surfaces_;  ///< The last with predictions, and the last without.
    std::optional<RunComparison> since_earlier_;
    Notices warnings_;
};

}  // namespace bsps::ui
