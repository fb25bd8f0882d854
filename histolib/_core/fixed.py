"""Objects whose defining attributes cannot be changed, since other values are made from them."""


class Fixed:
    """Lets each attribute that `_FIXED` names be set once. Pickles restore them as usual."""

    _FIXED: tuple[str, ...] = ()

    def __setattr__(self, name: str, value: object) -> None:
        if name in self._FIXED and (name in vars(self) or hasattr(type(self), name)):
            raise AttributeError(f"{name} cannot be changed; make a new object with that {name}")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if name in self._FIXED:
            raise AttributeError(f"{name} cannot be deleted")
        super().__delattr__(name)
