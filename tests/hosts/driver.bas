REM Plays the user. A menu entry is found by its title in LibreOffice's settings, and dispatched as a click would be.
Global Current As Object

Sub Play
    On Error GoTo Failed
    Current = StarDesktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, Array())
    Steps
    GoTo Finished
Failed:
    Note("error: line " & Erl & ": " & Error$)
Finished:
    Dim books : books = StarDesktop.Components.createEnumeration()
    Do While books.hasMoreElements()
        books.nextElement().setModified(False)
    Loop
    StarDesktop.terminate()
End Sub

Sub Note(words)
    Dim files, file, writer
    files = CreateUnoService("com.sun.star.ucb.SimpleFileAccess")
    file = files.openFileReadWrite(FOLDER & "/notes.txt")
    file.seek(file.Length)
    writer = CreateUnoService("com.sun.star.io.TextOutputStream")
    writer.setOutputStream(file.OutputStream)
    writer.writeString(words & Chr(30))
    writer.closeOutput()
    file.InputStream.closeInput()
End Sub

Function Setting(called, value)
    Dim made As New com.sun.star.beans.PropertyValue
    made.Name = called
    made.Value = value
    Setting = made
End Function

Sub Click(titles)
    Dim node, title, key, before, books, book
    node = CreateUnoService("com.sun.star.configuration.ConfigurationProvider").createInstanceWithArguments( _
        "com.sun.star.configuration.ConfigurationAccess", _
        Array(Setting("nodepath", "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/org.xlmort.menu")))
    For Each title In Split(titles, " > ")
        For Each key In node.Submenu.ElementNames
            If node.Submenu.getByName(key).Title = title Then Exit For
        Next key
        node = node.Submenu.getByName(key)
        If node.Title <> title Then Note("error: no entry " & title)
    Next title
    before = OpenBooks()
    Current.CurrentController.Frame.activate()
    CreateUnoService("com.sun.star.frame.DispatchHelper").executeDispatch( _
        Current.CurrentController.Frame, node.URL, node.Target, 0, Array())
    books = StarDesktop.Components.createEnumeration()
    Do While books.hasMoreElements()
        book = books.nextElement()
        If InStr(before, "|" & book.RuntimeUID & "|") = 0 Then Current = book
    Loop
End Sub

Function OpenBooks()
    Dim books, found : books = StarDesktop.Components.createEnumeration()
    Do While books.hasMoreElements()
        found = found & "|" & books.nextElement().RuntimeUID & "|"
    Loop
    OpenBooks = found
End Function

Sub Keep(called)
    If Current.hasLocation() Then Note("error: " & called & " has a file")
    Current.storeToURL(FOLDER & "/" & called & ".xlsx", Array(Setting("FilterName", "Calc MS Excel 2007 XML")))
End Sub

Function Cells(address)
    Cells = Current.CurrentController.ActiveSheet.getCellRangeByName(address)
End Function

Sub Pick(address)
    Current.CurrentController.select(Cells(address))
End Sub

Sub OnReading(label, down, across, words)
    Dim sheet, search, found, cell
    sheet = Current.Sheets.getByName("Reading")
    search = sheet.createSearchDescriptor()
    search.SearchString = label
    search.SearchWords = True
    search.SearchCaseSensitive = True
    found = sheet.findFirst(search).CellAddress
    cell = sheet.getCellByPosition(found.Column + across, found.Row + down)
    If VarType(words) = 8 Then cell.String = words Else cell.Value = words
End Sub
