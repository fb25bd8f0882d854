-- A Pandoc filter for one notebook cell. It stops at anything that would silently go missing.

local function refuse(message)
  io.stderr:write(message .. "\n")
  os.exit(1)
end

-- Pandoc reads these without complaint, and then drops them.
local dropped = { "tag", "eqref", "ref", "color", "textcolor", "hline" }

local function maths(element)
  for _, name in ipairs(dropped) do
    if element.text:find("\\" .. name .. "%f[%A]") then
      refuse("\\" .. name .. " is not supported in handouts; write the maths without it")
    end
  end
end

local function unread_maths(inlines)
  local words = ""
  for _, inline in ipairs(inlines) do
    words = words .. (inline.t == "Str" and inline.text or " ")
  end
  if words:find("%$.*\\%a") then
    refuse("maths with an unmatched $ or brace: " .. words)
  end
end

local function html(element)
  if element.format == "html" and element.text:find("<img") then
    local blocks = pandoc.read(element.text, "html").blocks
    return element.t == "RawBlock" and blocks or pandoc.utils.blocks_to_inlines(blocks)
  elseif element.format == "html" and element.text:find("^<br") then
    return element.t == "RawInline" and pandoc.LineBreak() or nil
  end
end

-- A link within the project leads nowhere on paper.
local function link(element)
  return not element.target:find("^%a+:") and element.content or nil
end

-- Copy a picture from beside the notebook to where Typst runs.
local function image(element)
  if element.src:find("^histolib%-image%-") then
    return nil
  elseif element.src:find("^%a+://") then
    refuse("the picture " .. element.src .. " is not local; save it beside the notebook")
  end
  local path = element.src:gsub("%%(%x%x)", function(h) return string.char(tonumber(h, 16)) end)
  local source = io.open(pandoc.path.join({ os.getenv("HISTOLIB_NOTEBOOKS"), path }), "rb")
  if not source then
    refuse("the picture " .. path .. " is missing; save it beside the notebook")
  end
  element.src = pandoc.utils.sha1(path) .. select(2, pandoc.path.split_extension(path))
  local copy = assert(io.open(element.src, "wb"))
  copy:write(source:read("a"))
  copy:close()
  source:close()
  return element
end

return {
  { RawInline = html, RawBlock = html },
  { Math = maths, Inlines = unread_maths, Link = link, Image = image },
}
