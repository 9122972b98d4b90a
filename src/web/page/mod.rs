//! The buyers' page: plain ES modules with no build step. `main.js` is the place to start reading.

/// Each file by the name under which it is served.
pub(super) const FILES: &[(&str, &[u8])] = &[
    ("index.html", include_bytes!("index.html")),
    ("results.css", include_bytes!("results.css")),
    ("style.css", include_bytes!("style.css")),
    ("arrow.svg", include_bytes!("arrow.svg")),
    ("icon.svg", include_bytes!("icon.svg")),
    ("award.js", include_bytes!("award.js")),
    ("camera.js", include_bytes!("camera.js")),
    ("dom.js", include_bytes!("dom.js")),
    ("file-slots.js", include_bytes!("file-slots.js")),
    ("free-space.js", include_bytes!("free-space.js")),
    ("main.js", include_bytes!("main.js")),
    ("map-grid.js", include_bytes!("map-grid.js")),
    ("map-names.js", include_bytes!("map-names.js")),
    ("map-overview.js", include_bytes!("map-overview.js")),
    ("map-paint.js", include_bytes!("map-paint.js")),
    ("map-view.js", include_bytes!("map-view.js")),
    ("plan.js", include_bytes!("plan.js")),
    ("scene.js", include_bytes!("scene.js")),
    ("server.js", include_bytes!("server.js")),
    ("tasks.js", include_bytes!("tasks.js")),
    ("tender-form.js", include_bytes!("tender-form.js")),
    ("tender.js", include_bytes!("tender.js")),
    ("wording.js", include_bytes!("wording.js")),
];
