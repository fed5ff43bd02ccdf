#pragma once

#include "ui/document/document.h"
#include "ui/map/canvas.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// The run that is shown against another: what differs, both maps on one scale, and their difference.
class ComparisonCard : public Card {
public:
    explicit ComparisonCard(Document& document);

    /// The document must have two runs.
    void refresh();

private:
    void save_difference();

    Document& document_;
    std::vector<std::size_t> others_;  ///< The runs in the list.
    std::optional<std::size_t> chosen_;
    std::array<std::shared_ptr<const Run>, 2> runs_;
    When when_;
    QComboBox* other_;
    QLabel* findings_ = label();
    MapGroup* group_;
    std::array<QLabel*, 3> titles_{};
    std::array<MapCanvas*, 3> maps_{};
    QPushButton* save_;
    Task task_;
};

}  // namespace bsps::ui
