import { useId, type HTMLAttributes, type KeyboardEvent, type ReactNode } from "react";

export interface Choice {
  selected: string | undefined;
  onSelect: (key: string) => void;
}

interface Option extends HTMLAttributes<HTMLDivElement> {
  key: string;
}

/** Rows of any look, with one stop for Tab; the arrow keys, Home and End choose among them. */
export function Listbox({
  label,
  options,
  selected,
  onSelect,
}: Choice & { label: string; options: Option[] }): ReactNode {
  const id = useId();
  const at = options.findIndex(({ key }) => key === selected);
  const targets: Partial<Record<string, number>> = {
    ArrowDown: at + 1,
    ArrowUp: at - 1,
    Home: 0,
    End: options.length - 1,
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const target = options[targets[event.key] ?? -1];
    if (!target) return;
    event.preventDefault();
    onSelect(target.key);
    document.getElementById(id + target.key)?.scrollIntoView({ block: "nearest" });
  };
  return (
    <div
      role="listbox"
      className="listbox"
      aria-label={label}
      aria-activedescendant={at < 0 ? undefined : `${id}${selected ?? ""}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {options.map(({ key, ...rest }) => (
        <div
          key={key}
          id={id + key}
          role="option"
          aria-selected={key === selected}
          onClick={() => onSelect(key)}
          {...rest}
        />
      ))}
    </div>
  );
}
