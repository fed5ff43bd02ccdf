#include "ui/pages/explore/layer_list.h"

#include <QSignalBlocker>

#include "ui/base/text.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {
namespace {

constexpr int layer_row_height = 22;

std::vector<std::pair<QString, std::vector<LayerId>>> layers_by_question() {
    using enum LayerId;
    return {{tr("What is it like, and where?"), {prediction, exceedance, present, candidate}},
            {tr("How sure is that?"), {width, lower, upper}},
            {tr("Which model to trust?"), {most_accurate, local_error, local_bias}},
            {tr("How is the blend made?"), {leader, weight, share, weight_sd, overlap}},
            {tr("Where does it go wrong?"), {error, misses, intercept, candidate_error}}};
}

/// Empty for a question.
std::optional<LayerId> layer_in(const QListWidgetItem* item) {
    return item != nullptr ? named<LayerId>(item->data(Qt::UserRole).toString().toStdString()) : std::nullopt;
}

}  // namespace

LayerList::LayerList(const std::function<void(LayerId)>& chosen) {
    setObjectName("choices");
    setAccessibleName(tr("Map to show"));
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    for (const auto& [question, ids] : layers_by_question()) {
        auto* title = new QListWidgetItem(question, this);
        title->setFlags(Qt::NoItemFlags);
        title->setFont(sized_font(12, true));
        title->setTextAlignment(Qt::AlignLeft | Qt::AlignBottom);
        title->setSizeHint({0, layer_row_height + (count() > 1 ? 8 : 0)});
        for (const LayerId id : ids) {
            const MapView view{.layer = id};
            const Layer& layer = layer_of(view);
            auto* row = new QListWidgetItem(qs(say(layer.label)), this);
            row->setData(Qt::UserRole, qs(name_of(id)));
            row->setToolTip(qs(say(layer.explanation)));
            row->setSizeHint({0, layer_row_height});
        }
    }
    connect(this, &QListWidget::currentItemChanged, this, [chosen](const QListWidgetItem* row) {
        if (const std::optional<LayerId> id = layer_in(row)) chosen(*id);
    });
}

void LayerList::show_layers(const Run& run, LayerId current) {
    const QSignalBlocker quiet(this);
    int needed = 2;
    for (int row = 0; row < count(); ++row) {
        const std::optional<LayerId> id = layer_in(item(row));
        const bool applies = !id || why_unavailable(layer_of({.layer = *id}), run).empty();
        setRowHidden(row, !applies);
        if (applies) needed += item(row)->sizeHint().height();
        if (id == current) setCurrentRow(row);
    }
    setFixedHeight(needed);
}

}  // namespace bsps::ui
