//! What a signal is in its model.

/// What a signal is in its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SignalClass {
    /// An input of the model.
    Input,
    /// An output of the model.
    Output,
    /// A place: true when marked.
    Place,
    /// A transition: an event when it fires.
    Transition,
    /// A port of an inner instance.
    InnerPort,
    /// An ECC state of a function block: true while the block is in it.
    State,
    /// An internal variable of a function block.
    Variable,
}
