//! The fonts that plotters measures and draws with. Each function gives a family name that is ready for use.

use std::sync::LazyLock;

use plotters::style::{FontStyle, register_font};

const CHINESE_FONTS: [&str; 8] = [
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/google-noto-sans-cjk-fonts/NotoSansCJK-Regular.ttc",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/System/Library/Fonts/Hiragino Sans GB.ttc",
    "/System/Library/Fonts/PingFang.ttc",
    "C:\\Windows\\Fonts\\msyh.ttc",
    "C:\\Windows\\Fonts\\simhei.ttf",
];

pub(super) fn built_in() -> &'static str {
    // A failure shows as an error when text is first drawn.
    static READY: LazyLock<bool> =
        LazyLock::new(|| register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular()).is_ok());
    LazyLock::force(&READY);
    "sans-serif"
}

pub(super) fn chinese() -> Option<&'static str> {
    static READY: LazyLock<bool> = LazyLock::new(|| {
        let mut found = CHINESE_FONTS.iter().filter_map(|path| std::fs::read(path).ok());
        found.any(|bytes| register_font("chinese", FontStyle::Normal, bytes.leak()).is_ok())
    });
    READY.then_some("chinese")
}
