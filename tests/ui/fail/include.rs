stardust::include_stardust!("src/missing.rml");
stardust::include_stardust!(concat!("src/", "built.rml"));

fn main() {}
