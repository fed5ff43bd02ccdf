#pragma once

#include <QComboBox>
#include <QEvent>
#include <QLayout>
#include <QObject>
#include <QPushButton>
#include <QShowEvent>
#include <QStackedWidget>
#include <QString>
#include <QWidget>

#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

enum class Step : std::uint8_t { data, models, run, explore, check, decide, share };

/// One step of the window. It catches up with the document only while it is on screen.
class Page : public QWidget {
    Q_OBJECT

public:
    explicit Page(Document& document);

Q_SIGNALS:
    void step_requested(bsps::ui::Step step);
    /// For the status bar, while the cursor is over something.
    void hinted(const QString& text);

protected:
    virtual void refresh() = 0;
    void invalidate();
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

    /// Lays out a page that shows results: `contents` under a warning when they are stale, or a pointer to the Run
    /// step when there are none.
    void lay_out_results(QLayout* contents);
    QPushButton* next_button(const QString& text, Step step);
    /// A list of the project's runs, for choosing the one that is shown.
    QComboBox* run_choice();

    Document& document;

private:
    void catch_up();

    bool outdated_ = true;
    QStackedWidget* results_ = nullptr;
    Banner* stale_ = nullptr;
    QComboBox* runs_ = nullptr;
};

}  // namespace bsps::ui
