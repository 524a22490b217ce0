//! What differs between JUnit 4 and 5.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum JunitVersion {
    #[value(name = "4")]
    Four,
    #[default]
    #[value(name = "5")]
    Five,
}

impl JunitVersion {
    fn pick(self, four: &'static str, five: &'static str) -> &'static str {
        match self {
            JunitVersion::Four => four,
            JunitVersion::Five => five,
        }
    }

    pub(super) fn assertions(self) -> &'static str {
        self.pick("org.junit.Assert", "org.junit.jupiter.api.Assertions")
    }

    pub(super) fn test(self) -> &'static str {
        self.pick("org.junit.Test", "org.junit.jupiter.api.Test")
    }

    pub(super) fn before_each(self) -> &'static str {
        self.pick("org.junit.Before", "org.junit.jupiter.api.BeforeEach")
    }

    pub(super) fn after_each(self) -> &'static str {
        self.pick("org.junit.After", "org.junit.jupiter.api.AfterEach")
    }

    /// What goes before a test class and its annotated methods.
    pub(super) fn access(self) -> &'static str {
        self.pick("public ", "")
    }

    /// The statement that skips a test unless `condition` is as `assume` says.
    pub(super) fn assumption(self, assume: &str, condition: &str, message: &str) -> String {
        match self {
            JunitVersion::Four => format!("org.junit.Assume.{assume}({message}, {condition});"),
            JunitVersion::Five => {
                format!("org.junit.jupiter.api.Assumptions.{assume}({condition}, {message});")
            }
        }
    }
}
